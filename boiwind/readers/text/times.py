"""Dates and times as people write them. What could mean two things is an error, never a guess."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.arrays import FloatArray, IntArray, TimeArray
from boiwind.readers.text.cells import Column, as_numpy, distinct, matching
from boiwind.readers.text.clean_times import Distinct, as_timestamps, split_alike, split_clean_times
from boiwind.readers.text.zones import NAMED, Stated, Zone, to_utc, zone_in

DAY = 86400
_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()
_ASK = 'Give date_format:, such as "%d-%m-%Y %H:%M" or "%m/%d/%Y %H:%M".'
_MONTH_NAMES = (
    "jan january januari", "feb february februari", "mar march mrt maart", "apr april", "may mei", "jun june juni",
    "jul july juli", "aug august augustus", "sep sept september", "oct october okt oktober", "nov november",
    "dec december",
)  # fmt: skip
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = re.compile(r"^((mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|[a-z]+dag|ma|di|wo|do|vr|za|zo)\b")
_SUFFIX_HOURS = {
    "z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "met": 1, "mez": 1, "cest": 2,
    "mest": 2, "mezt": 2, "mesz": 2,
}  # fmt: skip
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?\s*"
    rf"\(?({'|'.join(_SUFFIX_HOURS)})?\s*(?:([+-])([01]?\d)(?::?([0-5]\d))?)?\)?"
)
_SHARED_SUFFIX = re.compile(rf"(?<=\d)\s*[(\[]?({NAMED}|CET|MET|MEZ)[)\]]?$")
_YEAR_FIRST = re.compile(r"([12][0-9]{3})(-?)([0-9]{2})\2([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/]([0-9]{1,2})[-/]([0-9]{4})")
_REWRITES = (
    (r"^(\d{8})[t _]?(\d\d)(\d\d)(\d\d)(z|[+-][\d:]+)?$", r"\1 \2:\3:\4\5"),
    (r"^(\d{8})[t _]?(\d\d)(\d\d)(z|[+-][\d:]+)?$", r"\1 \2:\3\4"),
    (r"^(\d{8})[t _]?(\d\d)$", r"\1 \2:00"),
    (r"^(\d{4}-\d\d-\d\d)[-t _](\d\d?)$", r"\1 \2:00"),
    (r" (\d\d?)\.(\d\d(\.\d\d)?)$", r" \1:\2"),
)


def looks_like_date(cell: str) -> bool:
    """Whether a cell starts as a date does, and not as a name or a note."""
    text = cell.strip().lower()
    word = re.match(r"[a-z]*", re.sub(r"^\d\d?(st|nd|rd|th)?\W*", "", text))
    named = word is not None and bool(word[0] in _MONTHS or _WEEKDAY.match(text)) and bool(re.search(r"\d\d", text))
    return named or bool(re.match(r"\d{4}|\d\d?[-/. ]\d\d?[-/. ]\d|\d[.,]\d+e\+", text))


def read_times(
    columns: Sequence[Column], zone: str | Zone, date_format: str | None = None, *, dutch: bool = False
) -> TimeArray:
    """UTC times from one column, from a date and an hour or clock time, or from year, month, day and so on.

    `zone` applies to times that state no offset. With `dutch`, 07-05-2020 is known to be in May.
    """
    suffix = None
    if isinstance(zone, Zone) and len(columns) <= 2:
        last, suffix = _without_shared_suffix(columns[-1], date_format)
        columns = [*columns[:-1], last]
    first = columns[0]
    if len(columns) > 2:
        seconds, offset = _from_parts(columns), None
    else:
        seconds, offset = _from_one(first if date_format or columns[1:] else as_timestamps(first), date_format, dutch)
        if date_format and "%y" in date_format:
            _check_century(seconds, first)
        if len(columns) == 2:
            first.refuse_any(seconds % DAY != 0, "holds a time of day, but so does the next column.")
            clock, clock_offset = _clock_column(columns[1])
            seconds, offset = seconds + clock, offset if clock_offset is None else clock_offset
    if offset is None:
        clock_times = seconds.view("datetime64[s]")
        if isinstance(zone, Zone):
            zone = (_by_suffix(zone, suffix, clock_times) if suffix else zone).name(bool((seconds % DAY).any()))
        return to_utc(clock_times, zone, first)
    if np.ndim(offset):
        first.refuse_any(np.isnan(offset), "has no offset from UTC, while other rows do.")
    return (seconds - np.asarray(offset).astype(np.int64) if np.any(offset) else seconds).view("datetime64[s]")


def _without_shared_suffix(column: Column, date_format: str | None) -> tuple[Column, str | None]:
    """A zone that ends every cell speaks of the column: CET the year round may be clock time."""
    found = _SHARED_SUFFIX.search(str(column.cells[0].as_py())) if pa.types.is_string(column.cells.type) else None
    if not found or re.search(f"%Z|{re.escape(found[1])}", date_format or ""):
        return column, None
    if not pc.all(pc.ends_with(column.cells, found[0])).as_py():
        return column, None
    return Column(column.name, pc.utf8_slice_codeunits(column.cells, 0, -len(found[0])), column.lines), found[1]


def _by_suffix(zone: Zone, suffix: str, clock: TimeArray) -> Zone:
    if "/" in suffix:
        return replace(zone, stated=zone_in(suffix))
    summer = np.isin(clock.astype("datetime64[M]").view(np.int64) % 12 + 1, range(3, 11)).any()
    return replace(zone, stated=Stated(suffix, None if summer or zone.reading.source.timezone else "UTC+1"))


def _from_one(column: Column, date_format: str | None, dutch: bool) -> tuple[IntArray, Any]:
    """Seconds since 1970 on the clock, and the offset from UTC if the column states it."""
    kind = column.cells.type
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        if column.cells.null_count:
            column.refuse_any(as_numpy(pc.is_null(column.cells)), "is not a time.")
        seconds = as_numpy(column.cells).astype("datetime64[s]", copy=False).view(np.int64)
        if len(seconds) and max(seconds.max(), -seconds.min()) > 3e12:
            Column(column.name, pa.array(seconds)).refuse_any(np.abs(seconds) > 3e12, "seconds is not a real time.")
        return seconds, 0 if getattr(kind, "tz", None) else None
    if date_format in ("excel", "unix"):
        number = column.numbers().astype(float)
        seconds = number if date_format == "unix" else (number + _EXCEL_EPOCH - _EPOCH) * DAY
        column.refuse_any(~(np.abs(seconds) < 2e11), f"is not a time in the {date_format} count.")
        return np.round(seconds).astype(np.int64), 0 if date_format == "unix" else None
    if date_format and re.search("%[HIcX]", date_format):
        return _by_format_in_two(column, date_format) or _by_format(column, date_format)
    text = column.texts()
    (codes, dates), clocks = split_clean_times(text) or _split(text)
    days = _days(dates, codes, column, date_format, dutch)
    clock, offset = _clocks(*clocks, column)
    clock += (days * DAY)[codes]
    return clock, offset


def _split(text: Any) -> tuple[Distinct, Distinct]:
    """The dates and the clock times, however each cell is written."""
    text = pc.utf8_lower(text)
    if not matching(text, ":").all():
        for pattern, replacement in _REWRITES:
            text = pc.replace_substring_regex(text, pattern, replacement)
    parts = pc.extract_regex(text, r"(?s)^(?P<date>.*?)(?:(?:t|[\s,_]+)(?P<clock>\d{1,2}:\d\d.*))?$")
    return distinct(pc.struct_field(parts, "date")), distinct(pc.struct_field(parts, "clock"))


def _strptime(text: str, date_format: str) -> datetime | None:
    try:
        return datetime.strptime(text, date_format)
    except (ValueError, re.error):
        return None


def _by_format_in_two(column: Column, date_format: str) -> tuple[IntArray, None] | None:
    """The quick way for a date, a space and a clock time. None unless every cell fits."""
    formats = re.fullmatch(r"((?:%[dmYy][./-]?){3}) (%H:%M(?::%S)?)", date_format)
    parts = split_alike(column.texts(), " ") if formats else None
    if formats is None or parts is None:
        return None
    seconds = np.zeros(len(column), np.int64)
    for (codes, texts), part, origin in zip(parts, formats.groups(), (1970, 1900), strict=True):
        moments = [_in_the_past(moment, part) for text in texts if (moment := _strptime(text, part))]
        if len(moments) < len(texts):
            return None
        seconds += np.array([int((moment - datetime(origin, 1, 1)).total_seconds()) for moment in moments])[codes]
    return seconds, None


def _by_format(column: Column, date_format: str) -> tuple[IntArray, Any]:
    codes, texts = distinct(column.texts())
    moments = []
    for code, text in enumerate(texts):
        moment = _strptime(text, date_format) or _strptime(text, date_format.split()[0])  # midnight may be left off
        if moment is None:
            column.refuse((codes == code).argmax(), f"does not fit date_format {date_format!r}.")
        moments.append(_in_the_past(moment, date_format))
    seconds = np.array([round(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()) for moment in moments])
    return seconds[codes], 0 if re.search("%z|(Z|UTC|GMT)$", date_format) else None


def _in_the_past(moment: datetime, date_format: str) -> datetime:
    """Years of two digits run from 1950 to 2049: records go back further than Python's 1969."""
    return moment.replace(year=moment.year - 100) if "%y" in date_format and moment.year >= 2050 else moment


def _check_century(seconds: IntArray, column: Column) -> None:
    """A record that starts before 1950 lands at both ends of those hundred years."""
    if np.ptp(seconds) > 90 * 365.25 * DAY:
        first, last = (np.datetime64(int(end), "s").astype("datetime64[Y]") for end in (seconds.min(), seconds.max()))
        column.refuse(seconds.argmax(), f"would be in {last}, and another row in {first}. Write years in four digits.")


def _fields(text: str) -> tuple[int, int, int, bool] | None:
    """Year, month and day, and whether month and day could be the other way round."""
    if usual := _YEAR_FIRST.fullmatch(text):
        return int(usual[1]), int(usual[3]), int(usual[4]), False
    if usual := _YEAR_LAST.fullmatch(text):
        return int(usual[3]), int(usual[2]), int(usual[1]), True
    if re.fullmatch(r"[12][.,]\d{7}e\+0?7|[12]\d([., ]\d{3}){2}", text):  # a spreadsheet's ways to show 20191014
        text = re.sub(r"e.*|\D", "", text)
    if compact := re.fullmatch(r"([12]\d{3})(?:(\d\d)(\d\d))?(?:\.0)?", text):
        return int(compact[1]), int(compact[2] or 1), int(compact[3] or 1), False
    words = re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", text)))
    numbers = [word for word in words if word.isdigit() and len(word) < 6]
    month = next((_MONTHS[word] for word in words if word in _MONTHS), None)
    if len(words) != 3 or len(numbers) != (2 if month else 3):
        return None
    if len(numbers[0]) >= 4:
        return int(numbers[0]), month or int(numbers[1]), int(numbers[-1]), False
    if len(numbers[-1]) == 4:
        return int(numbers[-1]), month or int(numbers[1]), int(numbers[0]), not month
    return None


def _days(texts: list[str], codes: IntArray, column: Column, date_format: str | None, dutch: bool) -> IntArray:
    """Days since 1970 of each distinct date."""
    parsed = []
    for code, text in enumerate(texts):
        if date_format is None:
            fields = _fields(text)
        elif moment := _strptime(text, date_format):
            fields = _in_the_past(moment, date_format).year, moment.month, moment.day, False
        else:
            column.refuse((codes == code).argmax(), f"does not fit date_format {date_format!r}.")
        if fields is None:
            counted = re.fullmatch(r"[\d.,e+]+", text) and text.count(".") < 2
            advice = "If it counts days or seconds, give date_format: excel or unix." if counted else _ASK
            if re.fullmatch(r"\d([.,]\d+)?e\+\d+", text):
                column.refuse(
                    (codes == code).argmax(), "is a date that a spreadsheet has rounded. Use the original download."
                )
            if not re.search(r"\d\d", text) or (text[0].isalpha() and not looks_like_date(text)):
                column.refuse((codes == code).argmax(), "is not a date. Mend the row, or remove it.")
            column.refuse((codes == code).argmax(), f"is not a date with a year of four digits. {advice}")
        parsed.append(fields)
    year, month, day, open_order = np.array(parsed).T
    open_order = open_order.astype(bool)
    day_first, month_first = open_order & (day > 12), open_order & (month > 12)
    if day_first.any() and month_first.any():
        column.refuse(month_first[codes].argmax(), f"has its month first, but {texts[day_first.argmax()]!r} its day.")
    if month_first.any() or (not day_first.any() and re.search(r"(?i)\bmm?\Wdd?\W(yy|jj)", column.name)):
        month, day = np.where(open_order, day, month), np.where(open_order, month, day)
    elif not (
        day_first.any()
        or (dutch and all("/" not in text for text in texts))
        or re.search(r"(?i)\bdd?\Wmm?\W(yy|jj)", column.name)
    ):
        column.refuse_any((open_order & (day != month))[codes], f"could have its day or its month first. {_ASK}")
    days, valid = _calendar(year, month, day)
    column.refuse_any(~valid[codes], "is not a date in the calendar.")
    return days


def _calendar(year: IntArray, month: IntArray, day: IntArray) -> tuple[IntArray, Any]:
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    return days.view(np.int64), (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)


def _clock(text: str) -> tuple[float, float]:
    """Seconds since midnight, NaN if it is no time; and the offset from UTC, NaN if none is stated."""
    found = _CLOCK.fullmatch(text or "0")
    if not found:
        return np.nan, np.nan
    hour, minute, second, half, suffix, sign, zone_hours, zone_minutes = found.groups()
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    seconds = round(hours * 3600 + int(minute or 0) * 60 + float((second or "0").replace(",", ".")))
    offset = 3600 * _SUFFIX_HOURS.get(suffix, np.nan)
    if sign:
        offset = int(f"{sign}1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60)
    return seconds if seconds <= DAY and not (half and int(hour) > 12) else np.nan, offset


def _clocks(codes: IntArray, texts: list[str], column: Column) -> tuple[IntArray, FloatArray | None]:
    seconds, offset = np.array([_clock(text) for text in texts], dtype=float).T
    column.refuse_any(np.isnan(seconds)[codes], f"has no readable time of day. {_ASK}")
    return seconds.astype(np.int64)[codes], None if np.isnan(offset).all() else offset[codes]


def _clock_column(column: Column) -> tuple[IntArray, FloatArray | None]:
    """A column of clock times, of hours from 0 to 24, or of HHMM."""
    codes, texts = column.distinct()
    text = pc.replace_substring_regex(pc.utf8_lower(pa.array(texts, pa.string())), r"^(\d+)[.,]0$", r"\1")
    column.refuse_any(matching(text, r"^$|^\d+[.,]\d+$")[codes], "is not an hour or a time of day.")
    if matching(text, r"^\d{3,4}$")[codes].mean() > 0.5 or matching(text, r"^\d?\d00$").any():
        text = pc.replace_substring_regex(pc.utf8_lpad(text, 4, "0"), r"^(\d\d)(\d\d)$", r"\1:\2")
    return _clocks(codes, text.to_pylist(), column)


def _from_parts(columns: Sequence[Column]) -> IntArray:
    parts = []
    ranges = ((1000, 99_999), (1, 12), (1, 31), (0, 24), (0, 59), (0, 59))
    for column, (lowest, highest) in zip(columns, ranges, strict=False):
        number = column.numbers()
        column.refuse_any(
            ~((number >= lowest) & (number <= highest) & (number == np.round(number))),
            f"is not a whole number from {lowest} to {highest}. The order is year, month, day, hour, minute, second.",
        )
        parts.append(number.astype(np.int64))
    days, valid = _calendar(*parts[:3])
    columns[2].refuse_any(~valid, "is not a day of that month.")
    return days * DAY + sum(part * size for part, size in zip(parts[3:], (3600, 60, 1), strict=False))
