"""Private. One module a question, each with a function `view`."""
