"""Simulated time, which is a whole number because floating-point time drifts."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from typing import Annotated

SECOND = 1_000_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
NEVER = 2**63 - 1

Time = Annotated[int, "time"]
"""Nanoseconds since the Unix epoch. A scenario writes one as 2025-03-01T08:30:00."""

Duration = Annotated[int, "duration"]
"""Nanoseconds. A scenario writes one as "1h30m"."""

_UNITS = {"d": 24 * HOUR, "h": HOUR, "ms": SECOND // 1000, "m": MINUTE, "s": SECOND}
_PART = re.compile(rf"(\d+(?:\.\d+)?)({'|'.join(_UNITS)})")
_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)


def parse_duration(text: str) -> int:
    joined = text.replace(" ", "")
    if not joined or _PART.sub("", joined):
        raise ValueError(f'"{text}" is not a duration; write one like "45m", "1h30m" or "2d"')
    span: int = round(sum(Fraction(number) * _UNITS[unit] for number, unit in _PART.findall(joined)))
    if span > 50 * 365 * 24 * HOUR:
        raise ValueError(f'"{text}" is longer than the limit of 50 years')
    return span


def format_duration(span: int) -> str:
    parts = [(span // HOUR, "h"), (span % HOUR // MINUTE, "m"), (span % MINUTE / SECOND, "s")]
    return "".join(f"{count:.12g}{unit}" for count, unit in parts if count) or "0s"


def parse_time(text: str, zone: tzinfo) -> int:
    """Reads a date, or a date and time. One that names no zone is in the given one."""
    try:
        at = datetime.fromisoformat(text.strip().replace("Z", "+00:00"))
    except ValueError:
        raise ValueError(f'"{text}" is not a time; write one like 2025-03-01 or 2025-03-01T08:30:00') from None
    if not 1700 <= at.year <= 2200:
        raise ValueError(f'"{text}" is not between the years 1700 and 2200')
    if at.tzinfo is None:
        at = at.replace(tzinfo=zone)
        if at.utcoffset() != at.replace(fold=1).utcoffset():
            raise ValueError(f'"{text}" is skipped or repeated when the clocks change in {zone}; add its offset')
    return (at - _EPOCH) // timedelta(microseconds=1) * 1000


def format_time(time: int) -> str:
    return (_EPOCH + timedelta(microseconds=time // 1000)).isoformat()
