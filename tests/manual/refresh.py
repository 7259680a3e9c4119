"""Draws the manual's pictures again, and stores the output of its notebooks.

python -m tests.manual.refresh [PART OF A PAGE'S NAME]
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from tests.manual.pages import NOTEBOOKS, PAGES, name_of, pictures_of
from tests.manual.reader import executed, follow


def refresh(page, folder):
    if page in NOTEBOOKS:
        nbformat.write(executed(page, folder), page)
        return
    follow(page, folder)
    for picture in pictures_of(page):
        shutil.copyfile(folder / picture.name, picture)


if __name__ == "__main__":
    for page in [*filter(pictures_of, PAGES), *NOTEBOOKS]:
        if "".join(sys.argv[1:]) in name_of(page):
            print(name_of(page), flush=True)
            with TemporaryDirectory() as folder:
                refresh(page, Path(folder))
