"""`index`: the report's front page, which follows whichever stage wrote a page.

It also tells of the coast and the scenarios, so that a new scenario draws no station's page again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from boiwind.config.root import Config
from boiwind.config.scenario import Scenario
from boiwind.pipeline.task import EXTRA_STAGES, INDEX_STAGE, AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.outputs.report.scenarios import ScenarioRow


@dataclass(frozen=True)
class Indexing:
    title: str
    stations: list[str]
    broken: list[str]
    analysed: list[str]
    reference_year: int
    scenarios: dict[str, Scenario]
    fills: dict[str, tuple[str, ...]]  # of each task of the coast or of a scenario, by key


def plan(config: Config, earlier: Sequence[AnyTask]) -> AnyTask:
    """`earlier` are all other tasks."""
    root = config.settings
    pages = [task for task in earlier if task.stage == "report"]
    others = [task for task in earlier if task.stage in EXTRA_STAGES]
    fills = {task.key: task.fills or () for task in earlier if is_beyond_stations(task)}
    analysed = [name for name, station in root.stations.items() if station.analyses]
    stations = [task.station for task in pages]
    settings = Indexing(
        config.path.stem, stations, list(config.broken), analysed, root.reference_year, root.scenarios, fills
    )
    wanted = [*(task.key for task in (*pages, *others)), *fills]
    return Task(INDEX_STAGE, "", "", index, settings, wants={key: key for key in wanted})


def is_beyond_stations(task: AnyTask) -> bool:
    """Whether it writes for the whole coast or for a scenario."""
    return any(not task.station or folder.startswith("scenarios/") for folder in task.fills or ())


def index(job: Job[Indexing]) -> None:
    """Links each upstream task whose summary has `page`, and shows the banner if one has `simulated`."""
    from boiwind.outputs.report.index import Entry, Headline, along_the_coast, index_page
    from boiwind.outputs.report.page import Link
    from boiwind.outputs.report.scenarios import scenario_blocks
    from boiwind.outputs.report.station.model import page_name

    summaries = {key: upstream.summary for key, upstream in job.upstream.items() if "page" in upstream.summary}
    links = {key: Link(summary["page"]["title"], summary["page"]["href"]) for key, summary in summaries.items()}
    entries, absent = [], list(job.settings.broken)
    for name in job.settings.stations:
        key = task_key("report", name, "")
        if (own := summaries.pop(key, None)) is None:
            absent += [name] * (name in job.settings.analysed)
            continue
        headlines = [Headline(*fields) for fields in own["headlines"]]
        entries.append(Entry(links.pop(key), own["rd"], own["simulated"], own["warnings"], headlines, own["missing"]))
    simulated = any(summary.get("simulated") for summary in summaries.values())
    title = f"Extreme wind and sea level: {job.settings.title}"
    titles = {entry.link.href: entry.link.text for entry in along_the_coast(entries)}
    ids = {page_name(name): name for name in job.settings.stations}
    names = {ids[href]: text for href, text in titles.items()}
    names |= {name: name for name in job.settings.stations if name not in names}
    page = index_page(
        title,
        entries,
        absent=absent,
        others=list(dict.fromkeys(links.values())),
        simulated=simulated,
        scenarios=list(scenario_blocks(_scenario_rows(job), job.settings.reference_year, names)),
        warnings=list(_warnings_beyond_stations(job)),
    )
    page.write(job.path("report/index.html"))


def _warnings_beyond_stations(job: Job[Indexing]) -> Iterator[str]:
    for key, folders in job.settings.fills.items():
        label = ".".join(key.split("/")[1:])
        if key in job.upstream:
            yield from (f"{label}: {warning}" for warning in job.upstream[key].warnings)
        elif not folders[0].startswith("scenarios/"):
            yield f"Not available: export ({label}). `boiwind status` tells why."


def _scenario_rows(job: Job[Indexing]) -> list["ScenarioRow"]:
    from boiwind.outputs.report.scenarios import ScenarioRow

    rows = []
    for name, scenario in job.settings.scenarios.items():
        prefix = f"scenarios/{name}/"
        own = {key: folders for key, folders in job.settings.fills.items() if folders[0].startswith(prefix)}
        missing = {folder.removeprefix(prefix) for key in own.keys() - job.upstream.keys() for folder in own[key]}
        tabled = {station: task_key("tables", station, f"level.{name}") for station in job.settings.stations}
        levels = {
            station: job.upstream[key].summary["levels"] for station, key in tabled.items() if key in job.upstream
        }
        rises = list(scenario.rise.values()) if isinstance(scenario.rise, dict) else [scenario.rise]
        rows.append(ScenarioRow(name, scenario.year, rises, levels, sorted(missing)))
    return rows
