"""Keys that name a station or need another section, and so can be judged only in the whole config."""

from collections.abc import Collection, Iterator

from boiwind.config.explain import Problem, nearest, shown
from boiwind.config.root import Settings
from boiwind.config.station import Station


def station_problems(name: str, stations: dict[str, Station]) -> Iterator[Problem]:
    """What is wrong with the other stations that station `name` points to."""
    station, level = stations[name], stations[name].level
    links: dict[tuple[str, ...], str | None] = {("wind_station",): station.wind_station}
    if level is not None:
        links |= {("level", key): getattr(level, key) for key in ("model_from", "reference", "sector_reference")}
    for listed in station.cluster_stations:
        if listed not in stations or "measured_wind" not in stations[listed].sources:
            cause = f"there is no usable station {listed!r} with measured_wind."
            yield Problem(("wind", "cluster_line", "stations"), cause)
    for key, target in links.items():
        if target is None:
            continue
        other = stations.get(target)
        if other is None:
            yield Problem(key, f"there is no usable station {target!r}.")
        elif key[-1] == "wind_station":
            if other.wind is None:
                yield Problem(key, f"{target} has no wind section.")
        elif key[-1] == "model_from":
            if other.level is None or "model_level" not in other.sources:
                yield Problem(key, f"{target} needs a level section and the source model_level.")
        elif not _can_be_a_reference(other):
            cause = f"{target} needs a level section with method gw, model data, measurements and no reference."
            yield Problem(key, cause)


def _can_be_a_reference(station: Station) -> bool:
    level = station.level
    if level is None or level.method != "gw" or level.reference is not None:
        return False
    return "measured_level" in station.sources and ("model_level" in station.sources or level.model_from is not None)


def section_problems(settings: Settings, broken: Collection[str]) -> Iterator[Problem]:
    """The same for the sections beside `stations`. To name a station that is `broken` is no further problem."""
    for problems in (_of_direction_reference, _of_scenarios, _of_coast):
        yield from problems(settings, broken)


def _of_direction_reference(settings: Settings, broken: Collection[str]) -> Iterator[Problem]:
    keys, name = ("direction_reference",), settings.direction_reference
    if name is None or name in broken:
        return
    if name not in settings.stations:
        close = nearest(name, [*settings.stations, *broken])
        yield Problem(keys, f"there is no station {shown(name)}." + (f" The nearest id is {close!r}." if close else ""))
    elif not settings.stations[name].analyses:
        yield Problem(keys, f"{name} needs a wind or level section to give a wind rose.")


def _of_scenarios(settings: Settings, broken: Collection[str]) -> Iterator[Problem]:
    tidal = [name for name, station in settings.stations.items() if station.level is not None]
    for name, scenario in settings.scenarios.items():
        keys, rises = ("scenarios", name, "rise"), scenario.rise
        if not isinstance(rises, dict):
            continue
        if unknown := [station for station in rises if station not in (*tidal, *broken)]:
            cause = f"there is no station {shown(unknown[0])} with a level section."
            yield Problem((*keys, unknown[0]), f"{cause} These have one: {', '.join(tidal) or 'none'}.")
        if lacking := [station for station in tidal if station not in rises]:
            yield Problem(keys, f"give a rise for {', '.join(lacking)} too, or one number for all stations.")


def _of_coast(settings: Settings, broken: Collection[str]) -> Iterator[Problem]:
    """A station that the coast names and the config lacks is no error: it costs the regions that need it."""
    coast = settings.coast
    if coast is None:
        if settings.export.hlcd is not None:
            cause = "this needs a coast section, which says what goes where. configs/tr406.yaml has the Dutch one."
            yield Problem(("export", "hlcd"), cause)
        return
    for name in (*settings.stations, *broken):
        if name.casefold().partition("_")[0] == "coast":
            yield Problem(("stations", name), "the coast's files in hydra-nl/ start so. Choose another station id.")
        if name in coast.gauges and coast.gauges[name].copy_of:
            yield Problem(("coast", "gauges", name), "a virtual station cannot have the id of a real one.")
    for name, region in coast.regions.items() if settings.export.hlcd is not None else ():
        gauges = {("gauges", each): coast.gauges[each].hlcd for each in region.levels}
        for place, rows in ({("regions", name): region.hlcd} | gauges).items():
            if rows is None:
                yield Problem(("coast", *place), "the key hlcd is missing, which export.hlcd needs.")
