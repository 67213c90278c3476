"""Periods as a config writes them: [first, last] in UTC, both included."""

import re
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator


def _moment(value: Any, *, is_last: bool) -> datetime:
    """A year or a day stands for its start, or as the last of a period for its end."""
    text = str(value).strip()
    if re.fullmatch(r"[0-9]{4}", text):
        text += "-12-31" if is_last else "-01-01"
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a time: write 1990, 1990-01-25 or 1990-01-25 18:00") from None
    if is_last and len(text) <= len("1990-01-25"):
        moment += timedelta(days=1, seconds=-1)
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _period(value: Any) -> tuple[datetime, datetime]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("a period is [first, last], so write [[1990-01-25, 1990-01-27]]")
    first, last = _moment(value[0], is_last=False), _moment(value[1], is_last=True)
    if last < first:
        raise ValueError(f"the period from {value[0]} to {value[1]} ends before it starts")
    return first, last


def one_or_more_periods(value: Any) -> Any:
    is_list_of_periods = isinstance(value, list | tuple) and all(isinstance(each, list | tuple) for each in value)
    return value if is_list_of_periods else [value]


Period = Annotated[tuple[datetime, datetime], BeforeValidator(_period, json_schema_input_type=tuple[str, str])]
