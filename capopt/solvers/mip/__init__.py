"""The second exact method: mixed-integer programs through PuLP."""
