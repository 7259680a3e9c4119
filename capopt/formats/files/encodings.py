"""Telling in which encoding a file was saved.

A timetable or an instance has a few names among many digits, which is too little for the
statistics of a general detector. Each code page is judged by how usual its reading of the names
is: the East Asian ones keep their common characters in ranges of their own.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from capopt.railway.errors import InputError

_SAMPLE_BYTES = 2**20
_MOST_WORDS = 2000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp949": "CP949", "cp1252": "Windows-1252", "cp932": "Shift-JIS", "gb18030": "GBK",
    "cp950": "Big5", "cp1251": "Windows-1251", "cp1250": "Windows-1250", "euc_jp": "EUC-JP",
    "koi8_r": "KOI8-R", "cp1253": "Windows-1253", "cp1254": "Windows-1254", "cp874": "Windows-874",
}  # fmt: skip
"""With their usual names. The last five are known only by a name that the user gives."""
# What Windows saves under each of these names has more characters than the standard.
_WIDER = {"shift_jis": "cp932", "euc_kr": "cp949", "gb2312": "gb18030", "big5": "cp950"}
_RANGES = {
    "cp932": ((0x8140, 0x8396, 0.97), (0x889F, 0x9872, 0.97), (0x989F, 0xEAA4, 0.4)),
    "gb18030": ((0xA1A1, 0xA3FE, 0.7), (0xB0A1, 0xD7F9, 0.95), (0xD8A1, 0xF7FE, 0.5)),
    "cp950": ((0xA140, 0xA2FE, 0.7), (0xA440, 0xC67E, 0.93), (0xC940, 0xF9D5, 0.3)),
}
# Doubled first consonants, and last ones other than k, n, l, m, p, s and ng.
_RARE_SOUNDS = re.compile(
    "[\u1101\u1104\u1108\u110a\u110d"
    "\u11a9\u11aa\u11ac-\u11ae\u11b0-\u11b6\u11b9\u11bb\u11bd-\u11c2]"
)
_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*)+")


class Hint(NamedTuple):
    """The `encoding` that the user states, and `names` that the text is known to hold."""

    encoding: str | None = None
    names: Sequence[str] = ()


NO_HINT = Hint()


def encoding_named(typed: str) -> str:
    try:
        name = codecs.lookup(typed.strip().lower().replace("windows-874", "cp874")).name
        b"0000".decode(name, "replace")
    except (LookupError, ValueError):
        examples = "utf-8, shift-jis, gbk, big5, cp949 or windows-1251"
        raise InputError(f'--encoding "{typed}" is not known. Write one like {examples}.') from None
    return _WIDER.get(name, name)


def detect_encoding(data: bytes, hint: Hint = NO_HINT) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if hint.encoding:
        return hint.encoding
    head = data[:4096]
    if head.count(0) * 8 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    if len(sample) > _SAMPLE_BYTES:
        sample = sample[:_SAMPLE_BYTES].rpartition(b"\n")[0]
    readings = {page: text for page in CODE_PAGES if (text := _decoded(sample, page))}
    names = [_plain(name) for name in hint.names if not name.isascii()]
    found = {page: sum(name in _plain(text) for name in names) for page, text in readings.items()}
    if not readings or (not any(found.values()) and _is_mostly_utf8(sample)):
        return "utf-8"
    return max(readings, key=lambda page: (found[page], _usualness(readings[page], page)))


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _is_mostly_utf8(data: bytes) -> bool:
    """Such a file is damaged: read in a code page, all its names would change."""
    words = re.findall(r"[^\x00-\x7f]+", data.decode("utf-8", "replace"))
    return 2 * sum(len(word) for word in words if "\ufffd" not in word) > sum(map(len, words))


def _usualness(text: str, page: str) -> float:
    """About 1 for likely names: the mean over the characters that are not ASCII."""
    judge = _JUDGES.get(page)
    words = list(dict.fromkeys(_WORD.findall(text)))[:_MOST_WORDS]
    if judge is None or not words:
        return 0
    scores = [judge(each, word[:40], page) for word in words for each in word if not each.isascii()]
    return sum(scores) / len(scores)


def _korean(letter: str, word: str, page: str) -> float:
    """Other scripts read as CP949 give Hanja among Hangul, and syllables that no name has."""
    if _cuts_a_latin_word(word):
        return 0.2
    if re.search("[가-힣]", word) and re.search("[\u4e00-\u9fff\uf900-\ufaff]", word):
        return 0.1
    if not "가" <= letter <= "힣":
        return 0.55
    if min(letter.encode(page)) < 0xA1:
        return 0.6
    # Korean always reads as common Chinese too, so its usual syllables must count for more.
    return 0.8 if _RARE_SOUNDS.search(unicodedata.normalize("NFD", letter)) else 1.15


def _by_range(letter: str, word: str, page: str) -> float:
    code = int.from_bytes(letter.encode(page, "replace"))
    if _cuts_a_latin_word(word) or (page == "gb18030" and code % 256 < 0xA1):
        return 0.2
    return next((score for low, high, score in _RANGES[page] if low <= code <= high), 0.1)


def _cuts_a_latin_word(word: str) -> bool:
    """An accented letter and the one after it can pass for one East Asian character."""
    return re.search(r"[a-z]|^[A-Z]+[^A-Z][A-Z]+$", word) is not None


def _alphabetic(letter: str, word: str, page: str) -> float:
    if not letter.isalpha() or letter in "ªºµƒˆˇ":
        return 0.6 if letter in "–—’‘“”«»…°·½×€№\xa0" else 0
    parts = re.findall(r"[^\W\d]+", word)
    if not all(part.islower() or part.isupper() or part.istitle() for part in parts):
        return 0.2
    is_latin = re.search("[A-Za-z]", word) is not None
    if page != "cp1251":
        return 0.85 if is_latin else 0.45
    is_russian = re.fullmatch("[А-яЁёІіЇїЄє«»№–—]+", word) and re.search("(?i)[аеёиоуыэюяії]", word)
    return 0.2 if not is_russian else 0.6 if len(word) < 3 else 0.9 if word.isupper() else 0.99


_JUDGES: dict[str, Callable[[str, str, str], float]] = {
    "cp949": _korean,
    **dict.fromkeys(_RANGES, _by_range),
    **dict.fromkeys(("cp1252", "cp1251", "cp1250"), _alphabetic),
}
