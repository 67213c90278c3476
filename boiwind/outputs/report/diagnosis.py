"""The page with a station's diagnosis."""

from collections.abc import Sequence

import pandas as pd

from boiwind.outputs.report import diagnosis_plots as figures
from boiwind.outputs.report import stationarity
from boiwind.outputs.report.diagnosis_plots import TAIL_NAMES, Diagnosed
from boiwind.outputs.report.page import MISSING, Block, Cell, Heading, Page, Section, Table, Value, number, years
from boiwind.outputs.report.stationarity import SAMPLES, TERMS

_SOURCES = {
    "model_stress": "Model stress", "measured_wind": "Measured wind",
    "model_level": "Model high waters", "measured_level": "Measured high waters",
}  # fmt: skip
_TESTS = {
    "anderson_darling": "Anderson-Darling", "moment": "Moment",
    "mann_kendall": "Mann-Kendall", "likelihood_ratio": "Likelihood ratio",
}  # fmt: skip
_MOST_PARTS = 6


def diagnosis_page(name: str, sources: Sequence[Diagnosed], compared: Sequence[Diagnosed], significance: float) -> Page:
    sections = [
        Section(_SOURCES[one.source], [*_type_one(one), *_trends(one), *_tails(one), *_archive(one), *_left_out(one)])
        for one in sources
    ]
    sections += [
        Section(f"{_SOURCES[one.source]}: periods compared", [*stationarity.periods(one), *_left_out(one)])
        for one in compared
    ]
    return Page(
        f"Diagnosis of {name}",
        sections,
        simulated=any(one.simulated for one in sources),
        warnings=[f"{one.source}: {warning}" for one in sources for warning in one.warnings],
        subtitle="Tests of the tail and of trends, and five tails side by side",
        headline=[
            f"A test rejects at a p-value of {significance:g} or less, so about one in {1 / significance:.0f} rejects "
            "by chance. Except where periods are compared, each series is judged on its own, and its values are before "
            "any bias factor, model correction or sea level rise: they are for comparing tails, not for design. The "
            "tables are results/diagnose_*.csv."
        ],
    )


def _p_value(row: pd.Series) -> Value:
    return Value("< 0.001" if row["p_value"] < 0.001 else number(row["p_value"], 3), "rejected" * bool(row["rejected"]))


def _type_one(series: Diagnosed) -> list[Block]:
    table = series.tables["type_one"]
    if table.empty:
        return []
    header = ["Sector", "Test", "Sample", "Power", f"Threshold [{series.unit}]", "Values", "Shape", "Statistic", "p"]

    def rows(chosen: pd.DataFrame) -> list[list[Cell]]:
        return [
            [
                *(row["sector"], _TESTS[row["test"]], SAMPLES[row["sample"]], f"{row['power']:.3g}"),
                *(number(row["threshold"]), f"{row['size']:,}", number(row["shape"]), number(row["statistic"])),
                _p_value(row),
            ]
            for _, row in chosen.iterrows()
        ]

    omni, sectors = table[table["sectors"] == 1], table[table["sectors"] > 1]
    blocks: list[Block] = [
        Heading("Is the tail of type I?"),
        "A rejection speaks against the Gumbel or exponential tail; a negative shape means a lighter one. The "
        "automatic threshold of method pot seeks a shape near 0, so its test hardly rejects. Judge by the highest "
        "peaks, which are a fixed number a year.",
    ]
    if len(omni):
        blocks.append(Table(header, rows(omni), "Omnidirectional", labels=3))
    if len(sectors):
        caption = f"By sector: {sectors['rejected'].sum()} of {len(sectors)} tests reject"
        blocks.append(Table(header, rows(sectors), caption, labels=3, folded=True))
    return blocks


def _trends(series: Diagnosed) -> list[Block]:
    table = series.tables["trends"]
    if table.empty:
        return []
    rows: list[list[Cell]] = [
        [
            *(SAMPLES[row["sample"]], _TESTS[row["test"]], TERMS[row["term"]], f"{row['size']:,}"),
            Value(f"{row['estimate']:+.3g}", f"{series.unit} per year" + "²" * row["term"].endswith("_2")),
            *(number(row["statistic"]), _p_value(row)),
        ]
        for _, row in table.iterrows()
    ]
    header = ["Sample", "Test", "Term", "Values", "Estimate", "Statistic", "p"]
    text = "A rejection speaks against a stationary record. Each likelihood ratio test adds one term to those above it."
    if series.corrected:
        text += " The annual means are as measured; the other samples show what the trend correction leaves."
    tests: list[Block] = [Heading("Is there a trend?"), text, Table(header, rows, labels=3)]
    return [*tests, figures.annual_figure(series), *stationarity.steps(series), *stationarity.trend_values(series)]


def _variant(row: pd.Series) -> list[Cell]:
    return [TAIL_NAMES[row["tail"]], row["thresholds"]]


def _tails(series: Diagnosed) -> list[Block]:
    if series.tables["tails"].empty:
        return []
    table = series.near_own_fraction(series.tables["tails"])
    rows = []
    for _, own in table.groupby(["tail", "thresholds"], sort=False):
        values = [
            Value(_level(v), f"SD {_level(sd)}" * (sd >= 0)) for v, sd in zip(own["value"], own["sd"], strict=True)
        ]
        rows.append([*_variant(own.iloc[0]), number(own["shape"].iloc[0]), *values])
    periods = [f"{years(period)} years [{series.unit}]" for period in table["return_period"].unique()]
    caption = f"At a fraction of {table['fraction'].iloc[0]:g}: {table['values_used'].iloc[0]:,} values"
    summary = Table(["Tail", "Thresholds", "Shape", *periods], rows, caption, labels=2)
    return [Heading("Which tail?"), summary, figures.tails_figure(series)]


def _level(value: float) -> str:
    return number(value) if not abs(value) >= 1e4 else f"{value:.2g}"


def _archive(series: Diagnosed) -> list[Block]:
    blocks: list[Block] = []
    if len(series.tables["subsample_maxima"]):
        blocks += [Heading("How well does each tail extrapolate?"), figures.maxima_figure(series)]
    if len(series.tables["subsamples"]):
        table, period = figures.at_longest_period(series.near_own_fraction(series.tables["subsamples"]))
        columns = {
            "mean": "Mean", "sd": "SD", "reference": "Whole archive", "mean_difference": "Mean difference",
            "rms_difference": "RMS difference", "subsample_bias": "Worst-case bias",
            "reference_bias": "The same, whole archive",
        }  # fmt: skip
        rows = [
            [*_variant(row), *(_level(row[name]) for name in columns), str(row["failed"] or MISSING)]
            for _, row in table.iterrows()
        ]
        first = table.iloc[0]
        caption = (
            f"The {period}-year value [{series.unit}] of {first['subsamples'] + first['failed']} subsamples of "
            f"{first['years']:.0f} years, at a fraction of {first['fraction']:g}"
        )
        header = ["Tail", "Thresholds", *columns.values(), "Failed fits"]
        blocks += [Table(header, rows, caption, labels=2), figures.subsamples_figure(series)]
    if len(series.tables["surge"]):
        blocks += [Heading("Do the tails of wind and surge agree?"), figures.surge_figure(series)]
    return blocks


def _left_out(series: Diagnosed) -> list[Block]:
    rows = []
    for (check, reason), own in series.tables["left_out"].groupby(["check", "reason"], sort=False):
        more = len(own) - _MOST_PARTS
        rows.append([str(check), ", ".join(own["part"][:_MOST_PARTS]) + f" and {more} more" * (more > 0), str(reason)])
    return [Heading("Left out"), Table(["Check", "Part", "Reason"], rows, labels=3)] if rows else []
