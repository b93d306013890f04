"""Swarm algorithms other than whales."""

from whalebench.algorithms.swarms.ba import BA
from whalebench.algorithms.swarms.babc import BABC
from whalebench.algorithms.swarms.bee_colony import ABC
from whalebench.algorithms.swarms.cso import CSO
from whalebench.algorithms.swarms.eegwo import EEGWO
from whalebench.algorithms.swarms.fpa import FPA
from whalebench.algorithms.swarms.gsa import GSA
from whalebench.algorithms.swarms.gwo import GWO
from whalebench.algorithms.swarms.hho import HHO
from whalebench.algorithms.swarms.llso import LLSO
from whalebench.algorithms.swarms.mfo import MFO
from whalebench.algorithms.swarms.pso import PSO
from whalebench.algorithms.swarms.psogsa import PSOGSA
from whalebench.algorithms.swarms.sca import SCA
from whalebench.algorithms.swarms.ssa import SSA
from whalebench.engine import Algorithm

FAMILY: dict[str, type[Algorithm]] = {
    "pso": PSO,
    "gwo": GWO,
    "eegwo": EEGWO,
    "abc": ABC,
    "babc": BABC,
    "mfo": MFO,
    "psogsa": PSOGSA,
    "gsa": GSA,
    "ba": BA,
    "fpa": FPA,
    "ssa": SSA,
    "hho": HHO,
    "sca": SCA,
    "cso": CSO,
    "llso": LLSO,
}
