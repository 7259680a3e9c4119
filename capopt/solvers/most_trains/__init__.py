"""The most valuable mix of trains that fits the period."""
