"""Random streams that depend on what they are for, never on the order of work."""

import hashlib
import json
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Seeds:
    """The config's seed, narrowed by labels such as the station, the purpose and the replicate."""

    seed: int
    labels: tuple[str | int, ...] = ()

    def child(self, *labels: str | int) -> "Seeds":
        return Seeds(self.seed, (*self.labels, *labels))

    def generator(self, *labels: str | int) -> np.random.Generator:
        digest = hashlib.sha256(json.dumps([self.seed, *self.labels, *labels]).encode()).digest()
        return np.random.default_rng(int.from_bytes(digest[:16], "little"))
