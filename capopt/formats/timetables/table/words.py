"""The words and signs that timetables use, in English, Korean, German and French."""

import re
from typing import Literal

Event = Literal["arrive", "depart"]


def _any(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{pattern})[.:]?", re.IGNORECASE)


_ARRIVE = r"arrival|arriv[eé]e?s?|arr|ar|ankunft|an|도착|착"
_DEPART = r"departure|d[eé]parts?|d[eé]p|dp|leaves?|lv|abfahrt|ab|출발|발"
_EVENTS: dict[Event, str] = {"arrive": _ARRIVE, "depart": _DEPART}
_ALONE = {
    event: _any(rf"\(?(?:{words}|{event[0]})(?: ?(?:time|시각|시간))?\.?\)?")
    for event, words in _EVENTS.items()
}
_AFTER = {
    event: _any(rf"(.+?)(?:[\s_,(\[/-]+(?:{words})|(?<=\w\w){korean})(?: time)?\.?[)\]]?")
    for (event, words), korean in zip(_EVENTS.items(), ("도착", "출발"), strict=True)
}
# "An" and "Ab" begin the names of real places, so they are marks only after one.
_BEFORE: dict[Event, re.Pattern[str]] = {
    "arrive": _any(r"(?:arrives?|arr|ar)[.:]? (.+)"),
    "depart": _any(r"(?:departs?|dep|dp|leaves?|lv)[.:]? (.+)"),
}

STATION = _any(
    r"(?:station|stop|point)s?(?:[ _]name)?|역명?|역 이름|정차역|정거장명?"
    r"|bahnhof|halt(?:estelle)?|gare"
)
TRAIN = _any(
    r"(?:train|trip|service|zug)s?[ _-]?(?:no|nr|number|nummer|id|#)?|no|nr|number|#"
    r"|열차 ?(?:번호)?|열번"
)
CLASS = _any(r"(?:train[ _])?class")
KIND = _any(
    r"(?:train[ _])?(?:class|type|category)|편성|(?:열차)? ?(?:종별|종류)|등급|(?:zug)?gattung"
)
KM = _any(r"(?:.{0,12}[ (\[_])?km[)\]]?|kilomet(?:re|er)s?|(?:누계|영업)? ?(?:거리|키로)")
MILES = _any(r"(?:.{0,12}[ (\[_])?(?:mi|miles?)[)\]]?|mp|milepost")
NOT_A_STATION = _any(
    r"(?:(?:journey|travel|running|total)[ _]time|duration|소요 ?시간|fahrzeit|durée)(?: ?\(.*\))?"
    r"|platform|plat|track|gleis|voie|승강장|타는 ?곳"
)
NO_CALL = _any(r"'?[-‐‑–—―－_.…·•*/\s]+|0(?:[.,]0+)?|x|×|n/?a|null|nan|none|#n/a|[<>=≀⋮:]+|미정차")
PASSES = _any(r"[|¦│∥‖↓↑→←レ]+|pass(?:es)?|통과")


def split_event(label: str) -> tuple[str, Event | None]:
    """`Bern arr` as the name and the event. A label may be either of them alone."""
    for event in _EVENTS:
        if len(label) > 1 and _ALONE[event].fullmatch(label):
            return "", event
        if match := _AFTER[event].fullmatch(label) or _BEFORE[event].fullmatch(label):
            return match[1].strip(), event
    return label, None


def lone_event(label: str) -> Event | None:
    """As `split_event`, for a line of marks, where `a` and `d` cannot be names."""
    return next((event for event in _EVENTS if _ALONE[event].fullmatch(label)), None)


def is_number_like(label: str) -> bool:
    """`1001`, `#505-A` or `IC 7`: the name of a train more likely than of a station."""
    return re.fullmatch(r"#?\D{0,24}\d[\d.,/-]*[A-Za-z]{0,2}", label) is not None
