from dataclasses import replace

import numpy as np

from whalebench.algorithms.parameters import Probability
from whalebench.algorithms.whales.moves import circle_best, draw_coefficients, roles
from whalebench.engine import Algorithm, Search


class EWOA(Algorithm):
    """Enhanced WOA.

    An encircling whale moves to g - A u |x|, so its step shrinks near the origin. An exploring
    whale redraws each coordinate in the box, with a chance that falls from `redraw_rate` to 0. The
    paper, as we recall it, redraws a single coordinate; we follow the port, which fits zhang2019
    better. For the same reason the spiral's l has the range that it has in WOA, not the port's.
    """

    citation = "Kaveh and Ilchi Ghazaan, Mech. Based Des. Struct. Mach. 45 (2017) 345-362"
    basis = "a third-party port, which marks its exploring step as altered; paper not opened"

    redraw_rate: Probability = 0.3

    def step(self, search: Search) -> None:
        c = draw_coefficients(search)
        _, exploring, spiralling = roles(c)
        u = search.rng.uniform(search.agents)
        # With C = 0, WOA's |C g - x| is |x|.
        x = circle_best(search, self.x, replace(c, A=c.A * u, C=np.zeros_like(u)), spiralling)
        run, _ = rows = exploring.nonzero()
        if len(run):
            rng, rate = search.rng.for_rows(run), self.redraw_rate * (1 - search.progress[run])
            redrawn = rng.uniform(search.dimension) < rate
            x[rows] = np.where(redrawn, search.to_box(rng.uniform(search.dimension)), self.x[rows])
        self.x, self.y = x, search.evaluate(x)
