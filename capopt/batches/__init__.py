"""One question put to many instance files, with a gate against earlier answers."""

from capopt.batches.study import batch

__all__ = ["batch"]
