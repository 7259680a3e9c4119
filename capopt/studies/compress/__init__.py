"""The steps of UIC 406 compression."""
