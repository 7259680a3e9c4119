"""One question put to many instance files, with a gate against earlier answers."""

from capopt.studies.batch.study import batch

__all__ = ["batch"]
