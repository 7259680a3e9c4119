"""Private. One question a module; the package root exports each as a function."""
