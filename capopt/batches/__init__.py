"""One question put to many instance files, with a gate against earlier answers."""
