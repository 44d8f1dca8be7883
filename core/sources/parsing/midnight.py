"""Days that are written as the instant of their local midnight in UTC, and so look a day early."""

import datetime as dt
import re
from collections.abc import Iterable

TIME = re.compile(
    r"[t ] ?(\d{1,2}):(\d\d)[\d:.,]* ?([ap]\.? ?m\.?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
"""At the end of a date in lower case: the hour, the minute, `am` or `pm`, and the zone."""
_UTC = re.compile(r"z|utc|gmt|[+-]00(:?00)?")
_EVENING = 21
"""From this hour on, a day's figure is hardly ever stamped but with midnight in Europe."""
_AFTERNOON = 13


def clock(text: str) -> dt.time | None:
    """The time of day at the end of a date."""
    if not (match := TIME.search(text)):
        return None
    hour = int(match[1]) % 12 + 12 * match[3].startswith("p") if match[3] else int(match[1])
    return dt.time(hour, int(match[2])) if hour < 24 and int(match[2]) < 60 else None


def midnight_hours(texts: Iterable[str]) -> set[int]:
    """The hours at which these stamps stand for the next day's midnight. Mostly there are none.

    All must be at one hour, or at two that differ as summer time does. In UTC that is 22:00 and
    23:00 for Spain's mainland, and 23:00 and 00:00 for the Canary Islands.
    """
    hours, zones = set(), set()
    for text in texts:
        if (match := TIME.search(text)) and (time := clock(text)):
            if time.minute:
                return set()
            hours.add(time.hour or 24)
            zones.add(match[4] or "")
    if not hours or max(hours) - min(hours) > 1:
        return set()
    if zones == {""}:  # a spreadsheet drops the zone, and then only the change of clocks tells
        fits = hours == {22, 23}
    else:
        earliest = _EVENING if len(hours) == 1 else _AFTERNOON
        fits = all(map(_UTC.fullmatch, zones)) and min(hours) >= earliest
    return hours - {24} if fits else set()


def doubtful_time(texts: Iterable[str]) -> dt.time | None:
    """The one time that all stamps have, if it is late enough to be midnight somewhere else."""
    times = {clock(text) for text in texts}
    time = times.pop() if len(times) == 1 else None
    return time if time and time.hour >= _AFTERNOON and time.minute in (0, 30) else None
