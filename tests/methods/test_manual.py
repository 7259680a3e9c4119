import re

import capopt
from capopt import formulas
from capopt.formats.methods.specs import METHODS
from tests.paths import INSTANCES, ROOT

MANUAL = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")


def test_the_manual_names_every_function_method_row_and_shipped_file():
    rows = capopt.estimate(INSTANCES / "rules" / "hold.yaml")
    names = [*formulas.__all__, *METHODS, *(row.id for row in (*rows.methods, *rows.inapplicable))]
    names += [path.name for path in INSTANCES.glob("papers/*")]
    assert [name for name in names if f"{name}`" not in MANUAL] == []


def test_the_manuals_method_files_and_python_run(write, monkeypatch, capsys):
    files = re.findall(r"```yaml\n(method:.*?)```", MANUAL, re.DOTALL)
    assert len(files) == 2
    assert all(capopt.estimate(write("m.yaml", text)).headline > 0 for text in files)
    monkeypatch.chdir(ROOT)
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    assert "Bayshore - Lawrence" in capsys.readouterr().out
