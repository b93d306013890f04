import numpy as np

from whalebench.algorithms.parameters import NonNegative, Probability
from whalebench.algorithms.swarms.one_by_one import OneByOne
from whalebench.engine import Search


class BA(OneByOne):
    """Bat algorithm.

    One after another, each bat flies on with chance `pulse_rate`, or else tries a normal step of
    size `walk` from the best point. It keeps a trial that is no worse with chance `loudness`. As in
    the author's code, these two chances stay constant, and a sign slip puts the frequency below
    `f_min` by up to `f_max` - `f_min`. Copies of that code differ in the loudness and the walk. It
    lets trials leave the box; we clip them.
    """

    citation = "Yang, Proc. NICSO (2010) 65-74"
    basis = "two edited copies of the author's code"

    loudness: Probability = 0.5
    pulse_rate: Probability = 0.5
    f_min: float = 0.0
    f_max: float = 2.0
    walk: NonNegative = 0.001

    def start(self, search: Search) -> None:
        super().start(search)
        self.v = np.zeros_like(self.x)

    def step(self, search: Search) -> None:
        rng, agents = search.rng, search.agents
        frequency = self.f_min + (self.f_min - self.f_max) * rng.uniform(agents, 1)
        walks = rng.uniform(agents) > self.pulse_rate
        heard = rng.uniform(agents) < self.loudness
        stride = np.zeros_like(self.x)
        stride[walks] = self.walk * rng.for_rows(walks.nonzero()[0]).normal(search.dimension)
        for i in range(agents):
            x, v = self.x[:, i], self.v[:, i]
            v += frequency[:, i] * (x - self.leader)
            trial = np.where(walks[:, i, None], self.leader + stride[:, i], x + v)
            self.attempt(search, i, trial, allowed=heard[:, i])
