"""Private. One plot a file, each a Vega specification, and the parts that they share."""
