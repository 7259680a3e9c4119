import pytest

from tests.promises import release


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    return release.answers(tmp_path_factory.mktemp("answers"))
