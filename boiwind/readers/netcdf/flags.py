"""CF flag variables (CF 3.5): which values a file rejects itself."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from boiwind.arrays import BoolArray, FloatArray
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.reading import Warn
from boiwind.series.raw import some

# The first that matches decides. The words are those of OceanSITES, Copernicus, SeaDataNet and QARTOD.
_VERDICTS = {
    "unchecked": r"(no|not|un)_?(qc|quality_control|evaluated|checked|assessed|used|flag|error|problem)|unknown",
    "bad": r"bad|fail|reject|invalid|missing|erroneous|error|wrong|(not|no|un)_?(good|valid|usable|reliable|ok|data)"
    r"|out(side)?_(of_)?(valid_)?range|non_?functional|malfunction|do_not_use",
    "doubtful": r"suspect|suspicious|doubt|questionable|uncertain|spike",
    "good": r"good|pass|ok(_|$)|valid|correct|accept|nominal|changed|adjusted|interpolated|estimated"
    r"|real_?time|delayed",
}
_SUFFIXES = ("_qc", "_flag", "_flags", "_quality", "_quality_flag", "_qc_flag", "_quality_control")


@dataclass(frozen=True)
class Flags:
    """One flag variable. `good` is the config's list of flags to keep, which overrules their meanings."""

    variable: Any
    good: tuple[str, ...]
    warn: Warn

    def rejected(self, codes: FloatArray) -> BoolArray:
        """Of values of the variable, NaN where nothing is flagged."""
        present = np.unique(codes[~np.isnan(codes)])
        return np.isin(codes, [code for code in present if self._rejects(int(code))])

    def _rejects(self, code: int) -> bool:
        meanings, name = self._meanings(code), self.variable.name
        if self.good:
            kept = {_plain(flag) for flag in self.good}
            return not (str(code) in kept or (meanings is not None and kept.issuperset(map(_plain, meanings))))
        verdicts = {meaning: _verdict(meaning) for meaning in meanings or ()}
        if "bad" in verdicts.values():
            return True
        if meanings is None or None in verdicts.values():
            listed = cf.attribute(self.variable, "flag_meanings").split()
            raise DataError(
                f"{name} has the flag {code} ({some(meanings or ['no meaning given'])}), which may be good or bad. "
                "List the flags to keep under good_flags:" + (f", of {some(listed, 20)}." if listed else ".")
            )
        if doubts := [meaning for meaning, verdict in verdicts.items() if verdict == "doubtful"]:
            self.warn(
                f"values that {name} flags as {some(doubts)} are kept, since they may be storms. To leave them out, "
                "list the other flags under good_flags:."
            )
        return False

    def _meanings(self, code: int) -> list[str] | None:
        """None if the file does not say. With masks, no meaning means that nothing is wrong."""
        meanings = cf.attribute(self.variable, "flag_meanings").replace(",", " ").split()
        values, masks = (_numbers(self.variable, key, len(meanings)) for key in ("flag_values", "flag_masks"))
        if masks:
            states = zip(meanings, masks, values or masks, strict=True)
            return [word for word, mask, value in states if (code & mask == value if values else code & mask)]
        return [meanings[values.index(code)]] if code in values else None


def _plain(flag: object) -> str:
    return re.sub(r"\.0$", "", re.sub(r"[\s-]", "_", str(flag).lower()))


def _verdict(meaning: str) -> str | None:
    return next((name for name, words in _VERDICTS.items() if re.search(f"(^|_)({words})", _plain(meaning))), None)


def _numbers(variable: Any, key: str, count: int) -> list[int]:
    stated = variable.getncattr(key) if key in variable.ncattrs() else []
    numbers = [
        int(number) for number in (re.findall(r"-?\d+", stated) if isinstance(stated, str) else np.ravel(stated))
    ]
    return numbers if len(numbers) == count else []


def find_flags(dataset: Any, variable: Any, good: Sequence[object], warn: Warn) -> list[Flags]:
    """Those that the variable names as ancillary, or that are named after it."""
    linked = cf.attribute(variable, "ancillary_variables").replace(",", " ").split()
    named = [variable.name.lower() + suffix for suffix in _SUFFIXES]
    found = []
    for name, other in dataset.variables.items():
        if name.lower() not in named and not (name in linked and _is_flag(other)):
            continue
        if cf.holds_numbers(other) and set(other.dimensions) <= set(variable.dimensions):
            found.append(Flags(other, tuple(map(str, good)), warn))
        elif {_verdict(word) for word in cf.attribute(other, "flag_meanings").split() or [""]} - {"good", "unchecked"}:
            raise DataError(f"{name} flags {variable.name}, but not with a number for each of its values.")
    return found


def _is_flag(variable: Any) -> bool:
    described = {"flag_meanings", "flag_values", "flag_masks"} & set(variable.ncattrs())
    names = f"{variable.name} {cf.attribute(variable, 'standard_name')}".lower()
    return bool(described or re.search(r"flag|quality|(\b|_)qc(\b|_)", names))
