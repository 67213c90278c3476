"""Prints each required dependency of pyproject.toml, pinned to its stated lower bound."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"]:
    if not re.fullmatch(r"[\w.-]+>=[\d.]+", requirement):
        raise SystemExit(f"pyproject.toml: write {requirement!r} as name>=version, so that its bound can be tested")
    print(requirement.replace(">=", "=="))
