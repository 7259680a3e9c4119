"""Method files: the inputs of one published formula."""
