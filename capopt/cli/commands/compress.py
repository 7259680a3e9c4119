import capopt
from capopt.cli import options as shared
from capopt.cli.delivery import check_outputs, deliver


def command(
    file: shared.File, as_json: shared.Json = False, outputs: shared.Outputs = None
) -> None:
    """Measure how full the line is today, by UIC 406 compression."""
    check_outputs(outputs, "compress", file)
    deliver(capopt.compress(capopt.load(file)), outputs, as_json, 0)
