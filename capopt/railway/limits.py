"""The stated limits on input. Past them a file is refused before any work is done."""

MAX_POINTS = 500
MAX_LINE_TRAINS = 2_000
MAX_GAP_TABLE_CLASSES = 1_000
MAX_GAP_TABLE_TRAINS = 100_000
MAX_LOOPS = 100
MAX_PROJECTS = 200
MAX_DURATION_S = 600_000_000
MAX_FILE_BYTES = 32 * 2**20
MAX_RESULT_BYTES = 256 * 2**20
MAX_NESTING = 20
MAX_VALUES = 2_500_000
"""Values in one document, counting each alias as the copy that it stands for."""
