"""The compiled loops. A change to any file here compiles them afresh."""
