import numpy as np

from whalebench.algorithms.parameters import Probability
from whalebench.algorithms.population import distinct_integers
from whalebench.algorithms.swarms.one_by_one import OneByOne
from whalebench.engine import Search


class FPA(OneByOne):
    """Flower pollination algorithm.

    One after another, each flower takes a local step along the difference of two flowers with
    chance `p`, or else a Lévy step scaled by its distance to the best point. This follows the
    author's code; as we recall the paper, its p is the chance of the Lévy step. Also as in the
    code, a local step starts from the flower's last trial, even a rejected one.
    """

    citation = "Yang, Proc. UCNC (2012) 240-249"
    basis = "two copies of the author's code"
    min_population = 2

    p: Probability = 0.8

    def start(self, search: Search) -> None:
        super().start(search)
        self.trials = self.x.copy()

    def step(self, search: Search) -> None:
        rng, agents, run = search.rng, search.agents, np.arange(search.runs)
        flies = rng.uniform(agents) > self.p
        share = rng.uniform(agents, 1)
        a, b = distinct_integers(rng, agents, 2, agents)
        levy = np.zeros_like(self.x)
        levy[flies] = 0.01 * rng.for_rows(flies.nonzero()[0]).levy(search.dimension)
        for i in range(agents):
            x, trial = self.x[:, i], self.trials[:, i]
            trial += share[:, i] * (self.x[run, a[:, i]] - self.x[run, b[:, i]])
            np.copyto(trial, x + levy[:, i] * (x - self.leader), where=flies[:, i, None])
            self.attempt(search, i, trial)
