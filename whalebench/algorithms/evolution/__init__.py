"""Differential evolution, evolution strategies and random search."""

from whalebench.algorithms.evolution.cde import CDE
from whalebench.algorithms.evolution.cma_es import CMAES
from whalebench.algorithms.evolution.de import DE
from whalebench.algorithms.evolution.lshade import LSHADE
from whalebench.algorithms.evolution.random_search import RandomSearch
from whalebench.algorithms.evolution.sep_cma_es import SepCMAES
from whalebench.engine import Algorithm

FAMILY: dict[str, type[Algorithm]] = {
    "de": DE,
    "cde": CDE,
    "lshade": LSHADE,
    "cma_es": CMAES,
    "sep_cma_es": SepCMAES,
    "random_search": RandomSearch,
}
