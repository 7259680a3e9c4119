"""Private. The vocabulary as frozen types, and the rule checker. No solver, no files."""
