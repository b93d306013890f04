from typing import Literal

import numpy as np

from whalebench.algorithms.parameters import Partner
from whalebench.algorithms.population import accept, fittest
from whalebench.algorithms.whales.moves import whale_move
from whalebench.arrays import Floats
from whalebench.engine import Algorithm, Search


class OBWOA(Algorithm):
    """Opposition-based WOA.

    Each population is evaluated together with its mirror image through the centre of the box.
    `selection: union` keeps the best N of both, which is the paper's rule as we recall it.
    `pairwise` keeps the better of each whale and its image; with `partner: whale` it fits the
    column of zhang2019, and we offer it for that reason. `partner` is as in WOA.
    """

    citation = "Abd Elaziz and Oliva, Energy Convers. Manage. 171 (2018) 1843-1859"
    basis = "a third-party port without its selection routine; the selection is recalled"
    cost = "2N"

    selection: Literal["union", "pairwise"] = "union"
    partner: Partner = "coordinate"

    def start(self, search: Search) -> None:
        self._oppose(search, search.random_points())

    def step(self, search: Search) -> None:
        self._oppose(search, whale_move(search, self.x, self.partner))

    def evaluations_per_iteration(self, agents: int, dimension: int) -> float:
        return 2 * agents

    def _oppose(self, search: Search, x: Floats) -> None:
        y = search.evaluate(x)
        image = (search.lower + search.upper) - x
        image_y = search.evaluate(image)
        if self.selection == "pairwise":
            accept(x, y, image, image_y, image_y < y)
        else:
            x, y = fittest(np.hstack([x, image]), np.hstack([y, image_y]), search.agents)
        self.x, self.y = x, y
