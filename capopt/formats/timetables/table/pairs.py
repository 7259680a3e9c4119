"""Lines of arrivals and departures whose marks are in no word list, told by their times."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import key_of
from capopt.formats.timetables.table.labels import Side, Strip
from capopt.formats.timetables.table.times import Times
from capopt.railway.durations import DAY_S

_Line = dict[int, int]


def with_marks(side: Side, other: Side, times: Times, *, of_trains: bool) -> Side:
    """The side with a strip of `arr` and `dep`, if its labels and its times show such pairs."""
    if any(side.events) or len(side.lines) < 2:
        return side
    lines = [
        {at: cell[0] for at in other.lines if (cell := times.get(key_of(side.axis, line, at)))}
        for line in side.lines
    ]
    twos = list(zip(lines[::2], lines[1::2], strict=False))
    # A train has no arrival where it begins, or no departure where it ends.
    open_ends = all(len(one.keys() ^ other.keys()) > 1 for one, other in twos)
    unmarked = Strip(-1, ["arr", "dep"] * len(twos), [])
    for strip in [*side.before[::-1], *[unmarked] * of_trains]:
        stems, marks = _split(strip.texts) if strip is not unmarked else ([], strip.texts)
        kept = [each._replace(texts=stems) if each is strip else each for each in side.before]
        before = [each for each in kept if any(each.texts)]
        if len(marks) != len(lines) or any(map(words.is_number_like, marks)):
            continue
        if of_trains and not _one_name_each(before, len(lines), open_ends):
            continue
        if events := _events(marks, lines, of_trains):
            return replace(side, before=[*before, Strip(strip.place, events, [])])
    return side


def _one_name_each(strips: Sequence[Strip], lines: int, open_ends: bool) -> bool:
    """No label tells the two lines of a pair apart; and a label or the open ends pair them."""
    named = [each.texts for each in strips if len(set(each.texts)) > 1 or lines == 2]
    pairs = (pair for texts in named for pair in zip(texts[::2], texts[1::2], strict=False))
    return all(a == b or not (a and b) for a, b in pairs) and (bool(named) or open_ends)


def _common_start(one: str, other: str) -> str:
    """Up to the start of the word in which they differ, if it has one."""
    same = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), 0)
    return re.sub(r"(?<=[\W\d_])[^\W\d_]+$", "", one[:same])


def _split(texts: list[str]) -> tuple[list[str], list[str]]:
    """Names and marks, where most labels end in one of two ways; else the labels are the marks."""
    ends = Counter(
        (one[len(stem) :], other[len(stem) :])
        for one, other in pairwise(texts)
        if (stem := _common_start(one, other))
    )
    for pair, _ in ends.most_common(3):
        marks = [next((end for end in pair if text.endswith(end)), "") for text in texts]
        in_words = all(any(map(str.isalpha, end)) for end in pair)
        if in_words and 3 * sum(map(bool, marks)) > max(2 * len(texts), 6):
            stems = [text.removesuffix(mark) for text, mark in zip(texts, marks, strict=True)]
            return [stem.rstrip(" ([,_-") for stem in stems], marks
    return [""] * len(texts), texts


def _events(marks: Sequence[str], lines: Sequence[_Line], of_trains: bool) -> list[str] | None:
    """Of two marks, the arrival is the one that the other follows soonest."""
    kinds = list(dict.fromkeys(filter(None, marks)))
    if len(kinds) != 2 or (len(marks) < 3 and not of_trains):
        return None
    if of_trains:
        twos = list(zip(lines[::2], lines[1::2], strict=False))
        if list(marks) != kinds * len(twos):
            return None
        fits = [sum(_interleave(*pair[::way]) for pair in twos) for way in (1, -1)]
        arrival = kinds[fits[1] > fits[0]] if 4 * max(fits) >= 3 * len(twos) else None
    else:
        gaps_s: dict[str, list[int]] = {kind: [] for kind in kinds}
        for (mark, line), (next_mark, next_line) in pairwise(zip(marks, lines, strict=True)):
            if {mark, next_mark} == set(kinds):
                for at in line.keys() & next_line.keys():
                    gap_s = (next_line[at] - line[at]) % DAY_S
                    gaps_s[mark if 2 * gap_s < DAY_S else next_mark].append(
                        min(gap_s, DAY_S - gap_s)
                    )
        # With two stations only, the labels that alternate are their names.
        sure = all(gaps_s.values()) and len(marks) > 3
        arrival = min(kinds, key=lambda kind: median(gaps_s[kind])) if sure else None
    return (arrival and [mark and ("arr" if mark == arrival else "dep") for mark in marks]) or None


def _interleave(arrivals: _Line, departures: _Line) -> bool:
    """Read as one train, in one direction or the other, the times never run back."""
    places = sorted(arrivals.keys() | departures.keys())
    for way in (places, places[::-1]):
        times_s = [line[at] for at in way for line in (arrivals, departures) if line.get(at)]
        if all(2 * ((b - a) % DAY_S) < DAY_S for a, b in pairwise(times_s)):
            return True
    return False
