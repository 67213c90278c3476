"""A sample fraction chosen from the fluctuations of the shape.

De Valk & van den Brink (2020), sections 6 and 7, name the idea; the rule is boiwind's own.
"""

from boiwind.methods.tr406.prior import own_shape
from boiwind.methods.tr406.record import Record

FEWEST_STORMS = 25_000  # in the tail: with fewer, the rule does worse than a fixed fraction (docs/tails.md)
_MOST_HALVINGS = 5
_SIGNIFICANT = 2.0  # SDs


def refined_fraction(record: Record, fraction: float) -> tuple[float, list[str]]:
    """Halve `fraction` for as long as that changes the shape beyond chance; and warnings."""
    if (storms := record.storms_in_tail(fraction)) < FEWEST_STORMS:
        return fraction, [
            f"refine_fraction is not applied: it takes {FEWEST_STORMS:,} storms in the tail to tell a bend from "
            f"chance, and the {record.kind} record has {storms:,.0f}"
        ]
    shape, variance = _shape_and_variance(record, fraction)
    for _ in range(_MOST_HALVINGS):
        next_shape, next_variance = _shape_and_variance(record, fraction / 2)
        # The smaller sample lies within the larger, so the variance of the change is the difference of theirs.
        if (next_shape - shape) ** 2 <= _SIGNIFICANT**2 * (next_variance - variance):
            break
        fraction, shape, variance = fraction / 2, next_shape, next_variance
    return fraction, []


def _shape_and_variance(record: Record, fraction: float) -> tuple[float, float]:
    return own_shape(record.whole().estimator(fraction)), record.shape_sd(fraction) ** 2
