"""The pure ordering problem: a tour through classes, with repeated visits."""
