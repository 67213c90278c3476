"""The page on which the methods are scored on left-out years."""

from collections.abc import Mapping, Sequence

import pandas as pd

from boiwind.methods.left_out import COUNTED_PERIODS, SCATTER_PERIOD
from boiwind.outputs.report.page import Block, Cell, Page, Section, Table, Value, number
from boiwind.outputs.report.plots import QUANTITY_NAMES
from boiwind.series.model import UNITS

_EXPLANATION = (
    "Each method is fitted to half of a record's years, and the storms of the other half are counted above its return "
    "values: for alternate years and for the first against the second half, both ways round. A sound method has about "
    "1 storm seen for each one expected; over 1, it reads low. Even an unbiased one scores somewhat over 1 at long "
    "return periods. Stations share their storms, so the 95% intervals resample years, and at 100 years they say "
    f"little. The scatter, the SD of the {SCATTER_PERIOD:,}-year value between the halves, is firmer evidence."
)


def left_out_page(scores: Sequence[pd.DataFrame], reasons: Mapping[str, str]) -> Page:
    """`scores` has a table for each quantity, and `reasons` says why a record has no part in them."""
    sections = [Section(_title(table), [_table(table)]) for table in scores]
    if reasons:
        sections.append(Section("Not scored", [Table(("Record", "Reason"), list(reasons.items()), labels=2)]))
    first: list[Block] = [_EXPLANATION]
    simulated = any(table["simulated"].any() for table in scores)
    return Page("Return values on left-out years", sections, simulated, [], "", first)


def _title(scores: pd.DataFrame) -> str:
    return QUANTITY_NAMES[scores["quantity"].iloc[0]] + ", simulated" * bool(scores["simulated"].iloc[0])


def _table(scores: pd.DataFrame) -> Table:
    rows: list[list[Cell]] = []
    for method, own in scores.groupby("method", sort=False):
        entries = own.to_dict("records")
        ratios = [Value(number(e["ratio"]), f"{number(e['lower'])} to {number(e['upper'])}") for e in entries]
        about = entries[0]
        rows.append(
            [
                str(method),
                *ratios,
                number(about["scatter"]),
                str(about["stations"]),
                f"{about['failed']} of {about['fits']}",
            ]
        )
    scatter = f"Scatter [{UNITS[scores['quantity'].iloc[0]]}]"
    header = ["Method", *(f"{period}-year value" for period in COUNTED_PERIODS), scatter, "Stations", "Failed fits"]
    return Table(header, rows, "Storms seen over storms expected")
