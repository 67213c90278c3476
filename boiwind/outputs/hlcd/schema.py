"""The layout of the HLCDs of WBI2017, and the check that a database is one and has the coast of the config."""

import math
import sqlite3
from collections import defaultdict
from collections.abc import Mapping

from boiwind.errors import DataError
from boiwind.outputs.hlcd.statistics import Level

WEIBULL, TABLE = 14, 17  # DistributionTypeId
DIRECTIONS = (*range(2, 13), 1)  # the WindDirectionId of 30°, 60°, ... 360°
SCENARIO = "ScenarioName Year Scope SeaLevel RiverDischarge LakeLevel WindDirection WindSpeed Comment"
_FOUR = "Parameter1 Parameter2 Parameter3 Parameter4"
_COLUMNS = {
    "Calculation": "CalculationId TimeUnit LengthUnit PresentationPeriod CalculationPeriod",
    "WindDirections": "WindDirectionId RegionId Name Direction Probability",
    "LoadVariables": "LoadVariableId InputVariableId Name LoadVariableTypeId IsStochast RhoX RhoT RhoW Unit TimeScale "
    "XCoordinate YCoordinate RhoVariableId RhoV",
    "LoadVariablesData": "LoadVariableDataId LoadVariableId WindDirectionId RegionId DistributionTypeId "
    "DistributionParameterId DistributionParameterTableId DistributionParameterTableId2 DistributionTimePeriod "
    "DurationLineTypeId DurationLineParameterId PeakDurationId CorrelationTypeId CorrelationParameterId "
    "CorrelatedInputVariable UncertaintyId Correctionid Rise DurationLineTableId PredictionErrorLoadVariable "
    "StatisticSet",
    "DistributionParameters": f"DistributionParameterId {_FOUR}",
    "DistributionParametersTable": "DistributionParameterTableId",
    "DistributionParametersElement": "DistributionParameterElementId DistributionParameterTableId "
    "Parameter1 Parameter2",
    "CorrelationParameters": f"CorrelationParameterId {_FOUR}",
    "Uncertainties": "UncertaintyId VariableId DistributionType UncertaintyType",
    "UncertaintyDistributionParameters": f"UncertaintyDistributionParameterId UncertaintyId Vexcl {_FOUR}",
}
_FARTHEST = 1000  # m between a gauge and its variable


def check_schema(database: sqlite3.Connection) -> None:
    """A column that is not known here could change the meaning of the others, so it is refused too."""
    for table, names in (_COLUMNS | {"ScenarioInformation": SCENARIO}).items():
        found = {row[1] for row in database.execute(f"PRAGMA table_info({table})")}
        if not found and table in _COLUMNS:
            raise DataError(f"its schema is unknown: it has no table {table}")
        if found and (odd := sorted(found ^ set(names.split()))):
            verb = "has an unknown" if odd[0] in found else "lacks the"
            raise DataError(f"its schema is unknown: the table {table} {verb} column {odd[0]}")
    periods = [str(period).strip() for (period,) in database.execute("SELECT CalculationPeriod FROM Calculation")]
    if periods != ["4383 hours"]:
        raise DataError(f"its calculation period is {' and '.join(periods) or 'not stated'}, not 4383 hours")


def check_coast(database: sqlite3.Connection, levels: Mapping[int, Level], winds: Mapping[int, int]) -> None:
    """That replacing these variables leaves no old statistics beside new ones. `winds` has each region's variable."""
    rows: dict[int, dict[int, list[tuple[int, ...]]]] = defaultdict(lambda: defaultdict(list))
    for region, variable, *row in database.execute(
        "SELECT RegionId, LoadVariableId, WindDirectionId, DistributionTypeId, DistributionType, UncertaintyType, "
        "Correctionid FROM LoadVariablesData LEFT JOIN Uncertainties USING (UncertaintyId) ORDER BY WindDirectionId"
    ):
        rows[region][variable].append(tuple(row))
    for region, variables in rows.items():
        if region not in winds and (shared := [v for v in levels if len(variables.get(v, ())) == len(DIRECTIONS)]):
            raise DataError(f"its region {region} uses the level variable {shared[0]} too, but is not in coast.regions")
    for region, wind in winds.items():
        angles = database.execute("SELECT WindDirectionId, Direction FROM WindDirections WHERE RegionId = ?", [region])
        if sorted(angles) != [(index + 1, 30 * index) for index in range(12)]:
            raise DataError(f"it has no region {region} with the 12 wind directions 0, 30, ... 330")
        for variable in {wind, *rows[region]}:
            found = rows[region][variable]
            if variable == wind or variable in levels:
                kinds = (TABLE, 2, 4) if variable == wind else (WEIBULL, 2, 1)  # a normal error: a factor, or added
                if found != [(direction, *kinds, None) for direction in sorted(DIRECTIONS)]:
                    what = "a table" if variable == wind else "a conditional Weibull distribution"
                    raise DataError(
                        f"its variable {variable} in region {region} is not {what} with a normal error and no "
                        "correction, in each of 12 directions"
                    )
            elif any(row[1] in (WEIBULL, TABLE) for row in found):
                raise DataError(f"its region {region} uses variable {variable}, which the coast section does not name")
    for variable, level in levels.items():
        query = "SELECT XCoordinate, YCoordinate FROM LoadVariables WHERE LoadVariableId = ?"
        place = database.execute(query, [variable]).fetchone()
        if place is None or None in place or math.dist(place, level.rd) > _FARTHEST:
            x, y = level.rd
            raise DataError(f"it has no variable {variable} within {_FARTHEST} m of that gauge's rd, {x:.0f}, {y:.0f}")
