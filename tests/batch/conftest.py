import pytest

from capopt.batches import pools, worker
from capopt.batches.process import Workers


@pytest.fixture
def lines(tmp_path):
    (tmp_path / "lines").mkdir()
    return tmp_path / "lines"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def in_process(monkeypatch, tmp_path_factory):
    """Runs a worker's code in this process, for tests that are not about processes."""
    monkeypatch.chdir(tmp_path_factory.mktemp("scratch"))
    monkeypatch.setattr(pools, "available_cores", lambda: 1)
    monkeypatch.setattr(Workers, "run", lambda _, task: worker.answer(task))
