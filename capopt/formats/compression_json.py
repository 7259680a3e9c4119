"""Empty: the fields are in the question's own `as_json`."""
