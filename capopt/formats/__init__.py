"""Private. One file format a module, reading and writing."""
