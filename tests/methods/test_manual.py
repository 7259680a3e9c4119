import capopt
from capopt.formats.methods.specs import METHODS
from tests.paths import INSTANCES, ROOT

MANUAL = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")


def test_the_manual_names_every_method_row_and_shipped_file():
    rows = capopt.estimate(INSTANCES / "rules" / "hold.yaml")
    names = [*METHODS, *(row.id for row in (*rows.methods, *rows.inapplicable))]
    names += [path.name for path in INSTANCES.glob("papers/*")]
    assert [name for name in names if f"{name}`" not in MANUAL] == []
