"""The order of a station's page: the return values, the warnings, and then the evidence."""

from boiwind import __version__
from boiwind.config.station import Analysis
from boiwind.outputs.report.page import WHY, Block, Notice, Page, Section
from boiwind.outputs.report.station import dependence, headline, inputs, measurements, sectors, tails, trend
from boiwind.outputs.report.station.model import TITLES, StationReport


def station_page(report: StationReport) -> Page:
    first: list[Block] = []
    sections = []
    for part in report.station.analyses:
        if part in report.results:
            first += headline.return_values(report.results[part], report.station.reference_values)
            sections.append(Section(TITLES[part], _evidence(report, part)))
        else:
            first.append(Notice(f"{TITLES[part]}: no return values, as the fit is not available. {WHY}"))
    if not report.station.analyses:
        first.append("This station has no wind or level section, so there are no return values here.")
    first += headline.unmatched_references(report)
    if not report.warnings:
        first.append("No warnings from reading the data, the fit or the tables.")
    sections += [
        Section("Trend", trend.blocks(report)),
        Section("Model against measurement", measurements.blocks(report)),
        Section("Dependence", dependence.blocks(report)),
        Section("Data quality", inputs.quality(report)),
        Section("Settings and inputs", inputs.settings(report)),
    ]
    subtitle = f"Station {report.id} · boiwind {__version__}"
    return Page(report.name, sections, report.simulated, report.warnings, subtitle, first)


def _evidence(report: StationReport, part: Analysis) -> list[Block]:
    results = report.results[part]
    return [
        *tails.frequency(results),
        *tails.storm_counts(results),
        *tails.sensitivity(results),
        *sectors.return_values(results),
        *sectors.shares(results),
        *tails.clustering(results),
        *inputs.parameters(results),
    ]
