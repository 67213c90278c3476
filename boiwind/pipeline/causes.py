"""Which inputs and settings differ between the manifests of two work directories, whichever releases wrote them."""

from typing import Any

from pydantic import ValidationError

from boiwind.config.root import Settings
from boiwind.pipeline.fingerprint import content_changes, flatten, setting_changes
from boiwind.pipeline.stages.fit import choices_of

_NO_CAUSE = ("coast", "scenarios")  # these move no value in results/


def manifest_changes(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    old_settings, new_settings = (manifest.get("settings", {}) for manifest in (old, new))
    old_stations, new_stations = (dict.fromkeys(each.get("stations", {}), "") for each in (old_settings, new_settings))
    causes = content_changes("station", old_stations, new_stations)
    shared = old_stations.keys() & new_stations.keys()
    (before, meant_before), (after, meant_after) = (_completed(each, shared) for each in (old_settings, new_settings))
    same = {key for key, meaning in meant_before.items() if meant_after.get(key) == meaning}
    causes += setting_changes(*({key: flat[key] for key in flat.keys() - same} for flat in (before, after)))
    inputs = (
        {f"{name} of {task}": digest for task, files in m.get("inputs", {}).items() for name, digest in files.items()}
        for m in (old, new)
    )
    causes += content_changes("input", *inputs)
    if old.get("code") != new.get("code"):
        causes.append(f"the code: {old.get('code')} -> {new.get('code')}")
    for side, manifest in (("old", old), ("new", new)):
        if manifest.get("out_of_date"):
            causes.append(f"part of the {side} directory is out of date, so its results may not follow its settings")
    return causes


def _completed(written: dict[str, Any], stations: set[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings by dotted key, and what those come down to whose default depends on the station.

    A key that the release which wrote them lacked gets its default, unless that release behaved otherwise.
    """
    written = {key: value for key, value in written.items() if key not in _NO_CAUSE}
    written["stations"] = {name: value for name, value in written.get("stations", {}).items() if name in stations}
    try:
        settings = Settings.model_validate(written)
    except ValidationError:
        return flatten(written), {}  # of a later release, whose defaults are not known here
    full, meanings = settings.model_dump(mode="json", exclude=set(_NO_CAUSE)), {}
    for name, station in settings.stations.items():
        for part, section in station.analyses.items():
            route, is_gw = choices_of(station, part).route, section.method == "gw"
            if is_gw and route.shape == "prior" and "shape_prior" not in written["stations"][name][part]:
                full["stations"][name][part]["shape_prior"] = None
            if not is_gw and "interval" not in written["stations"][name][part]:
                full["stations"][name][part]["interval"] = "paper"
            if part == "wind" and station.wind is not None:
                clusters = station.wind.clusters(modelled=route.scale == "model") if is_gw else "unused"
                meanings[f"stations.{name}.wind.clusters_per_hour"] = clusters
    if any(station.waves for station in settings.stations.values()) and "interval" not in written.get("regional", {}):
        full["regional"]["interval"] = "paper"
    return flatten(full), meanings
