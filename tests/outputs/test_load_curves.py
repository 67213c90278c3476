import numpy as np

from boiwind.config.tables import TableSettings
from boiwind.curves.model import Curves
from boiwind.outputs.load_curves import fit_load_curves
from boiwind.stats.tails.weibull_curve import fit_weibull_curve


def test_a_remembered_fit_is_the_plain_one_in_either_precision():
    levels, settings = np.linspace(15, 50, 80), TableSettings()
    lowest, highest = settings.fit_frequencies
    for dtype in (np.float32, np.float64, np.float32):
        frequency = (2e5 * np.exp(-levels / 1.6)).astype(dtype)
        curves = Curves(
            station="a", quantity="wind", method="pot", levels=levels[None], frequency=frequency[None, None]
        )
        inside = (frequency > lowest) & (frequency <= highest)
        assert fit_load_curves(curves, settings).tails == [fit_weibull_curve(levels[inside], frequency[inside])]
