"""Private. Terminal tables, charts and pages."""
