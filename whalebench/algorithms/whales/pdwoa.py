import numpy as np

from whalebench.algorithms.parameters import Partner
from whalebench.algorithms.whales.moves import draw_coefficients, roles, whale_move
from whalebench.arrays import Floats
from whalebench.engine import Algorithm, Search
from whalebench.kernels import formula


class PDWOA(Algorithm):
    """WOA with another searching path.

    The spiral becomes g + l⁵ |g - x|⁴ sin(2πl), the path that the authors' code labels Archimedes.
    Their paper also describes a perceptual disturbance, which the code lacks, and so do we. All
    whales move at once. `partner` is as in WOA.
    """

    citation = "Sun, Wang and Wei, Symmetry 10 (2018) 210"
    basis = "authors' code and the paper's abstract"

    partner: Partner = "coordinate"

    def step(self, search: Search) -> None:
        c = draw_coefficients(search)
        _, _, spiralling = roles(c)
        x = whale_move(search, self.x, self.partner, c)
        run, _ = rows = spiralling.nonzero()
        best, turn = search.best_x[run], c.turn[rows]
        gain = turn * (turn * turn) ** 2 * np.sin(2 * np.pi * turn)
        x[rows] = _path(best, self.x[rows], gain[:, None])
        self.x, self.y = x, search.evaluate(x)


@formula
def _path(g: Floats, x: Floats, gain: Floats) -> Floats:
    return g + gain * ((g - x) ** 2) ** 2
