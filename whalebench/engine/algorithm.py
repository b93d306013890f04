"""The interface that every algorithm implements, built in or not."""

from dataclasses import dataclass
from typing import ClassVar, dataclass_transform

from whalebench.arrays import Floats
from whalebench.engine.budget import Budget
from whalebench.engine.search import Search


@dataclass(frozen=True)
class Between:
    """Limits a parameter, ends included: `rate: Annotated[float, Between(0, 1)] = 0.5`."""

    low: float
    high: float = float("inf")


@dataclass_transform(kw_only_default=True, eq_default=False)
class Algorithm:
    """Parameters, a start and a step, for a batch of runs at once.

    A subclass's annotated attributes are its parameters. Each batch gets a new instance, which
    keeps its state on `self`. It never counts, records, prints or seeds.
    """

    label: ClassVar[str] = ""
    """The usual spelling of the name; by default that of the class."""
    citation: ClassVar[str] = ""
    basis: ClassVar[str] = "user's code"
    """What the implementation rests on: authors' code, the paper, or a reconstruction."""
    cost: ClassVar[str] = "N"
    """Evaluations per iteration, in words. `evaluations_per_iteration` is the number."""
    revision: ClassVar[int] = 1
    """Raise it whenever results change, so that stored ones are not reused."""
    min_population: ClassVar[int] = 1
    sequential: ClassVar[bool] = False
    """Whether it evaluates agents one by one, so that larger batches pay."""
    own_generations: ClassVar[bool] = False
    """Whether it sizes its own generations. T iterations then mean N (T + 1) evaluations."""

    x: Floats
    """The population, (runs, agents, D)."""
    y: Floats
    """Its values, (runs, agents)."""

    def __init_subclass__(cls) -> None:
        if "label" not in vars(cls):
            cls.label = cls.__name__
        dataclass(kw_only=True, eq=False)(cls)

    def start(self, search: Search) -> None:
        """Make and evaluate the first population; by default uniform in the box."""
        self.x = search.random_points()
        self.y = search.evaluate(self.x)

    def step(self, search: Search) -> None:
        """Do one iteration."""
        raise NotImplementedError(f"{type(self).__name__} needs a method step(self, search)")

    def evaluations_per_iteration(self, agents: int, dimension: int) -> float:
        """The expected number, for estimates only."""
        return agents

    def points_held(self, agents: int, dimension: int, budget: Budget) -> int:
        """The size of its largest population, so that one too large for memory can be refused."""
        return agents
