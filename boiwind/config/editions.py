"""An edition is a set of defaults, written as a config would have them. Nothing beyond loading knows of editions."""

from typing import Any, Literal

EditionName = Literal["tr406", "knmi-2026"]

# KNMI's revision of February 2026: docs/revision-2026.md.
_KNMI_2026: dict[str, Any] = {
    "dependence": {"count": None},
    "tables": {
        "weibull_shapes": {"lowest": 0.1, "highest": 2.0, "step": 0.002},
        "wind_sd": "relative",
        "sd_30deg": "weibull",
        "twelve_hour": {"rose": "printed", "low_rows": "extended", "last_row": "grid"},
        "layout": {
            "suffix": "_versionFeb2026",
            "wind_year": 2023,
            "fraction_in_name": True,
            "omni_file": True,
            "rose_title": "Windsnelheidsverdeling {name} ({width} graden)",
            "rose_zeros": False,
            "row_order": (
                "hansweert", "vlissing", "os11", "hoekvanh", "ijmuiden", "denhelde",
                "denoever", "westters", "harlinge", "lauwerso", "huibertg", "delfzijl",
            ),
        },
    },
    "defaults": {
        "wind": {
            "clusters_per_hour": "by_level",
            "cluster_replicates": "mapped",
            "fraction": 0.003,
            "bias_factor": 1.15,
            "shape_sd": 0.17,
            "scale_sd": 0.05,
            "charnock": 0.032,
            "potential_wind": {"land_roughness": 10 * 6 ** (-1 / 0.31)},  # 0.030891 m, for a land term of 1.31
            "frequency_grid": {"per_decade": 40, "highest": 10**3.2},
        },
        "level": {
            "base_year": 2019,
            "trend_to": "maximum",
            "trend_whole_ends": True,
            "cut_at_july": True,
            "sector_direction": "wind",
            "sector_replicates": "measured",
            "split_years_by_wind": True,
            "replicate_map": "loess",
            "frequency_grid": {"per_decade": 40, "highest": 10**2.8},
        },
    },
}  # fmt: skip

EDITIONS: dict[EditionName, dict[str, Any]] = {"tr406": {}, "knmi-2026": _KNMI_2026}
