"""What each key means: the string under it in its settings class.

Pydantic's `use_attribute_docstrings` would read the source at every start; this reads it only when asked.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise

from pydantic import BaseModel


def declared_in(model: type[BaseModel], key: str) -> type:
    return next(base for base in model.__mro__ if key in inspect.get_annotations(base))


def description(model: type[BaseModel], key: str) -> str:
    """Empty if there is none."""
    owner = declared_in(model, key)
    return _descriptions(owner.__module__).get((owner.__name__, key), "")


@cache
def _descriptions(module: str) -> dict[tuple[str, str], str]:
    found = {}
    for node in ast.parse(inspect.getsource(sys.modules[module])).body:
        if isinstance(node, ast.ClassDef):
            for pair in pairwise(node.body):
                match pair:
                    case ast.AnnAssign(target=ast.Name(id=key)), ast.Expr(value=ast.Constant(value=str(text))):
                        found[node.name, key] = text
    return found
