"""The words and signs that timetables use. A word that is missing here is told by its times."""

import re
from functools import lru_cache
from typing import Literal

Event = Literal["arrive", "depart"]


def _any(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{pattern})[.:]?", re.IGNORECASE)


_EVENTS: dict[Event, str] = {
    "arrive": r"arrivals?|arriv[eé]e?s?|arrivo|arr|ar|ankunft|ankomst|ank|an|aankomst|llegada"
    r"|chegada|przyjazd|przyj|příjezd|příj|прибытие|приб|varış|आगमन"
    r"|도착|착|到着|着|到达|到達|到站|到点|抵達|到",
    "depart": r"departures?|d[eé]parts?|d[eé]p|dp|leaves?|lv|abfahrt|abf|ab|avgång|avg|afgang"
    r"|vertrek|salida|partenza|partida|odjazd|odjezd|odj|отправление|отпр|kalkış|प्रस्थान"
    r"|출발|발|出発|発車|発|出发|出發|发车|开车|開車|离站|離站|发点|开点|发|發|开|開",
}
_TIME = r"times?|zeit|tijd|시각|시간|時刻|時間|时间|时刻"
_PLANNED = r"(?:(?:scheduled|sched|planned|plan|время|heure d'?e?|hora de)[ _.]*)?"
_ALONE = {
    event: _any(rf"\(?{_PLANNED}(?:{words}|{event[0]})\.?(?:[ _s]?(?:{_TIME}))?\)?")
    for event, words in _EVENTS.items()
}
_JOINED = ("도착|到着|到达|(?<=[駅\\dA-Z])[着到]", "출발|出発|出发|(?<=[駅\\dA-Z])[発发]")
_AFTER = {
    event: _any(rf"(.+?)(?:[\s_,(（\[/-]+(?:{words})|(?<=\w\w)(?:{joined}))(?: time)?\.?[)）\]]?")
    for (event, words), joined in zip(_EVENTS.items(), _JOINED, strict=True)
}
# "An" and "Ab" begin the names of real places, so they are marks only after one.
_BEFORE: dict[Event, re.Pattern[str]] = {
    "arrive": _any(r"(?:arrives?|arr|ar)[.:]? (.+)"),
    "depart": _any(r"(?:departs?|dep|dp|leaves?|lv)[.:]? (.+)"),
}

STATION = _any(
    r"(?:station|stn|stop|point|location)s?(?:[ _]?(?:name|code|id))?"
    r"|역명?|역 이름|정차역|정거장명?"
    r"|bahnhof|betriebsstelle|halt(?:estelle)?|gare|estaci[oó]n|stazione|stacja|stanice|станция"
    r"|駅名?|停車駅|[车車]站(?:名[称稱]?)?|站名?|स्टेशन"
)
TRAIN = _any(
    r"(?:train|trip|service|zug)s?[ _-]?(?:no|nr|number|nummer|id|code|#)?|no|nr|number|#|headcode"
    r"|열차 ?(?:번호)?|열번|列車(?:番号)?|列番|[车車]次|列车|tren|treno|pociąg|vlak|(?:№ ?)?поезда?"
)
CLASS = _any(r"(?:train[ _])?class")
KIND = _any(
    r"(?:train[ _]?)?(?:class|type|category)(?:[ _]?id)?|편성|(?:열차)? ?(?:종별|종류)|등급"
    r"|(?:zug)?gattung|(?:列車)?種別|(?:列车)?类型|車種"
)
KM = _any(
    r"(?:.{0,12}[ (\[_])?(?:km|км)[)\]]?|kilomet(?:re|er)s?|(?:누계|영업)? ?(?:거리|키로)"
    r"|(?:営業)?キロ程?|里程|公里"
)
MILES = _any(r"(?:.{0,12}[ (\[_])?(?:mi|miles?)[)\]]?|mp|milepost")
DAYS = _any(
    r"(?:(?:operating|running|service)[ _]?)?(?:days?|date)|runs|verkehrstage|운행일|運転日|日期"
)
ASIDE = _any(
    r"(?:(?:journey|travel|run(?:ning)?|total|stop|dwell|halt|elapsed)[ _]?time|dwell|run(?:ning)?"
    r"|duration|headway|interval|(?:소요|정차|운전) ?(?:시간|시분)"
    r"|(?:fahr|halte)zeit|aufenthalt|durée"
    r"|(?:所要|停車|運転)時[間分]|(?:停留|停车|运行)时间|历时|стоянка)(?: ?\(.*\))?"
    r"|platform|plat|track|gleis|voie|승강장|타는 ?곳|番線|站台|股道"
)
"""The heading of a row or column that holds neither a station nor a train."""
ORIGIN = _any(
    r"(?:from|origin|start|source|von|출발|시발)(?:[ _]?(?:station|stop|역))?|出[发発][站駅]|発駅"
)
DESTINATION = _any(
    r"(?:to|destination|end|nach|도착|종착)(?:[ _]?(?:station|stop|역))?|到[达着][站駅]|着駅"
)
HALF_DAY = _any(r"[ap]\.?m|오전|오후|午前|午後|上午|下午")
INTERVAL = re.compile(
    r"(?i)\b(?:every|alle|toutes les|cada|ogni)\b|\d ?(?:분 ?간격|分間隔|分[毎ご])"
)
"""Words that stand for trains which a table does not list."""
NO_CALL = _any(
    r"'?[-‐‑–—―－ー_.…‥·•*/\s]+|0(?:[.,]0+)?|x|×|n/?a|null|nan|nat|none|#n/a|[<>=≀⋮:]+|미정차|--:--"
)
PASSES = _any(r"[|¦│∥‖↓↑→←レﾚ]+|pass(?:es)?|통과|通過|通过")


def is_sign(text: str) -> bool:
    """It says that a train does not call."""
    return bool(NO_CALL.fullmatch(text) or PASSES.fullmatch(text))


@lru_cache(maxsize=65536)
def split_event(label: str) -> tuple[str, Event | None]:
    """`Bern arr` as the name and the event. A label may be either of them alone."""
    for event in _EVENTS:
        if label not in tuple("adAD") and _ALONE[event].fullmatch(label):
            return "", event
    for event in _EVENTS:
        if match := _AFTER[event].fullmatch(label) or _BEFORE[event].fullmatch(label):
            return match[1].strip(), event
    return label, None


def lone_event(label: str) -> Event | None:
    """As `split_event`, for a line of marks, where `a` and `d` cannot be names."""
    return next((event for event in _EVENTS if _ALONE[event].fullmatch(label)), None)


def is_number_like(label: str) -> bool:
    """`1001`, `#505-A` or `IC 7`: the name of a train more likely than of a station."""
    return re.fullmatch(r"#?\D{0,24}\d[\d.,/-]*[A-Za-z]{0,2}", label) is not None
