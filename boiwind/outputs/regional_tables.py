"""The rows of results/regional.csv and results/regional_parameters.csv."""

import pandas as pd

from boiwind.curves.model import RETURN_PERIODS
from boiwind.methods.regional.result import PERIODS, Estimate, Key, RegionalResult

_NUMBERS = ("value", "sd", "lower", "upper")


def regional_rows(result: RegionalResult) -> pd.DataFrame:
    rows = [
        (*key, int(period), *_numbers(estimate, index))
        for key, estimate in sorted(result.levels.items())
        for index, period in enumerate(PERIODS)
        if period in RETURN_PERIODS
    ]
    return pd.DataFrame(rows, columns=[*Key._fields, "return_period", *_NUMBERS])


def regional_parameter_rows(result: RegionalResult) -> pd.DataFrame:
    rows = [
        (*key, name, *_numbers(estimate, 0))
        for key, parameters in sorted(result.parameters.items())
        for name, estimate in parameters.items()
    ]
    return pd.DataFrame(rows, columns=[*Key._fields, "parameter", *_NUMBERS])


def _numbers(estimate: Estimate, index: int) -> list[float]:
    return [float(column[index]) for column in (estimate.value, *estimate.spread)]
