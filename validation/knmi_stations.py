"""All wind methods side by side on KNMI's measured hourly wind. Prints the table of docs/validation.md."""

import argparse
import json
import os
import tempfile
from pathlib import Path

from boiwind import api
from boiwind.config.load import load_config
from boiwind.pipeline.run import run_stages

STATIONS = {
    "225": "IJmuiden", "229": "Texelhors", "240": "Schiphol", "242": "Vlieland",
    "285": "Huibertgat", "308": "Cadzand", "310": "Vlissingen", "330": "Hoek van Holland",
}  # fmt: skip
RECIPES = {
    "GW": {"method": "gw"},
    "POT, exponential": {"method": "pot"},
    "The same, `max_peaks_per_year: null`": {"method": "pot", "max_peaks_per_year": None},
    "POT, GPD": {"method": "pot", "distribution": "gpd"},
    "Maxima, Gumbel": {"method": "annual_maxima"},
    "Maxima, GEV": {"method": "annual_maxima", "distribution": "gev"},
}
PERIODS = (10, 10_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder with uurgeg_<number>_*.zip")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    options = parser.parse_args()
    sources = {
        number: {"measured_wind": {"files": str(options.folder.resolve() / f"uurgeg_{number}_*.zip")}}
        for number in STATIONS
    }
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        config, work = Path(scratch) / "config.yaml", Path(scratch) / "work"
        for wind in RECIPES.values():
            config.write_text(json.dumps({"stations": {n: {"sources": sources[n], "wind": wind} for n in STATIONS}}))
            for stage in ("ingest", "prepare", "fit", "bootstrap", "tables"):
                if errors := run_stages(load_config(config), stage, work_dir=work, jobs=options.jobs).errors:
                    raise SystemExit("\n".join(errors))
            rows = api.return_values(work)
            rows = rows[(rows["sector"] == "omni") & (rows["method"] == wind["method"])]
            results.append(rows.set_index(["station", "return_period"]))

    for period in PERIODS:
        print(f"\nOmnidirectional {period:,}-year wind in m/s, with its 95% interval:\n")
        print(f"| Station | {' | '.join(RECIPES)} |\n|{'---|' * (len(RECIPES) + 1)}")
        for number, name in STATIONS.items():
            cells = ("{value:.1f} ({lower:.1f}-{upper:.1f})".format(**rows.loc[number, period]) for rows in results)
            print(f"| {number} {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
