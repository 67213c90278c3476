"""How often each test of `boiwind diagnose` rejects at 5% where its hypothesis is true.

A simulated record has a Gumbel value every five days, so its annual maxima are Gumbel, its high peaks exponential,
and nothing changes with time. It goes through the same selection of maxima and peaks as a user's record.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from boiwind.config.analysis import WindSettings
from boiwind.config.diagnose import DiagnoseSettings
from boiwind.curves.model import OMNI
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.methods.diagnosis.extremes import Extremes
from boiwind.methods.diagnosis.findings import Findings
from boiwind.methods.diagnosis.trends import check_trends
from boiwind.methods.diagnosis.type_one import check_type_one
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds

RECORDS = 800
CASES = {"39 years": (39, False), "39 years, rounded": (39, True), "14 years, rounded": (14, True)}


def verdicts(case: str, number: int) -> pd.DataFrame:
    (years, rounded), seeds = CASES[case], Seeds(number, (case,))
    time = np.arange("1970-01-01", f"{1970 + years}-01-01", 5 * 86400, dtype="datetime64[s]")
    speed = seeds.generator("speed").gumbel(13, 2, len(time))
    record = StratifiedRecord(Series(time, speed.round() if rounded else speed, "wind"), WindSettings())
    extremes, findings = (
        Extremes(record, WindSettings(), OMNI, 4, seeds),
        Findings(),
    )
    check_type_one(extremes, [1.0], 0.05, seeds, findings)
    check_trends(extremes, {}, DiagnoseSettings(), findings)
    tables = findings.tables()
    both = pd.concat([tables["type_one"].assign(term=""), tables["trends"]])
    return both[["test", "sample", "term", "rejected"]].assign(case=case)


def main() -> None:
    work = [(case, number) for case in CASES for number in range(RECORDS)]
    with ProcessPoolExecutor(2) as pool:
        table = pd.concat(pool.map(verdicts, *zip(*work, strict=True), chunksize=50))
    rates = table.pivot_table("rejected", ["test", "sample", "term"], "case", sort=False).astype(float) * 100
    print(f"Percent rejected, of {RECORDS} simulated records each; chance alone gives 5 +- 1.5")
    print(rates.round(1).to_string(na_rep="-"))


if __name__ == "__main__":
    main()
