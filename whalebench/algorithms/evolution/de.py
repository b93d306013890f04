from typing import Literal

from whalebench.algorithms.evolution.differential import Differential, mutation
from whalebench.algorithms.population import partners
from whalebench.arrays import Floats, Ints
from whalebench.engine import Search


class DE(Differential):
    """Differential evolution with binomial crossover.

    The `strategy` adds `f` times the difference of two agents to a third (`rand/1`), to the best
    point (`best/1`), or to the agent moved `f` of the way to the best (`current-to-best/1`). A
    trial takes each coordinate of this mutant with chance `cr`, and is clipped to the box. Under
    the `decaying` `schedule` of qu2020, the factor falls from twice `f` to `f`. With `immediate`
    `updating`, an agent sees the changes of those before it; with `synchronous`, all move at once.
    """

    citation = "Storn and Price, J. Global Optim. 11 (1997) 341-359"
    basis = "the equations of qu2020, checked against SciPy; clipping is our choice"

    strategy: Literal["rand/1", "best/1", "current-to-best/1"] = "rand/1"

    def mutate(
        self, search: Search, x: Floats, F: float | Floats, a: Ints, b: Ints, c: Ints
    ) -> Floats:
        g, x_a, x_b = search.best_x[:, None], partners(self.x, a), partners(self.x, b)
        if self.strategy == "rand/1":
            return mutation(x_a, F, x_b, partners(self.x, c))
        return mutation(g if self.strategy == "best/1" else mutation(x, F, g, x), F, x_a, x_b)
