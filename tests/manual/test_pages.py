import pytest

from tests.manual.pages import PAGES, name_of
from tests.manual.reader import follow


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_reader_can_follow_the_page(page, tmp_path):
    follow(page, tmp_path, time_limit_s=2)
