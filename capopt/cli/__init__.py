"""Private. Arguments in, one study called, report out."""
