"""An algorithm on a problem, with the seeds of its runs and its key in the store."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cache

from whalebench.config.study import Contender, Study, Target
from whalebench.engine import Budget, Recording
from whalebench.engine.loop import REVISION
from whalebench.engine.own_loop import OwnLoop
from whalebench.kernels.path import is_compiled
from whalebench.problems.digest import digest
from whalebench.runner.executing.task import Task
from whalebench.usercode.fingerprint import Fingerprint

_SEED_BYTES = 6  # a spreadsheet shows 15 digits


@dataclass(frozen=True, eq=False)
class Case:
    contender: Contender
    target: Target
    budget: Budget
    recording: Recording
    stream: str
    """Hashes what the seeds derive from. It leaves out labels, budgets and revisions."""
    key: str
    """Hashes all that affects the results."""

    @property
    def users_code(self) -> bool:
        return bool(self.contender.code or self.target.code)

    @property
    def evaluations(self) -> int:
        """Of one run. Expected, where an algorithm's count depends on chance."""
        agents, algorithm = self.contender.population, self.contender.algorithm
        each = algorithm.evaluations_per_iteration(agents, self.target.problem.dimension)
        return self.budget.evaluations or round(agents + each * (self.budget.iterations or 0))

    def seed(self, run: int) -> int:
        hashed = hashlib.sha256(f"{self.stream} {run}".encode()).digest()
        return int.from_bytes(hashed[:_SEED_BYTES])

    def task(self, runs: Sequence[int], together: bool, most_seconds: float = math.inf) -> Task:
        contender, target = self.contender, self.target
        algorithm = contender.algorithm
        return Task(
            algorithm=algorithm
            if isinstance(algorithm, OwnLoop)
            else contender.code or type(algorithm),
            parameters={name: contender.parameters[name] for name in contender.changed},
            problem=target.problem,
            objective=target.code,
            population=contender.population,
            budget=self.budget,
            recording=self.recording,
            seeds={run: self.seed(run) for run in runs},
            together=together,
            most_seconds=most_seconds,
            compiled=is_compiled(),
        )


def cases_of(study: Study) -> list[Case]:
    """In the order of the result files: by function, then by algorithm."""
    hashes = cache(_contender_hashes)
    engine = _hash(REVISION, asdict(study.recording))
    cases = []
    for target in study.targets:
        problem = target.problem
        box = digest(problem.lower, problem.upper)
        identity = _hash(
            problem.name, dict(problem.identity), problem.dimension, box, problem.sense
        )
        for contender in study.contenders:
            budget = contender.budget_on(target)
            settings, details = hashes(contender, budget)
            stream = _hash(study.seed, settings, identity)
            key = _hash(stream, details, problem.revision, engine)
            cases.append(Case(contender, target, budget, study.recording, stream, key))
    return cases


def _contender_hashes(contender: Contender, budget: Budget) -> tuple[str, str]:
    # Only changed parameters enter the seeds, so a parameter added later alters no result.
    changed = {name: contender.parameters[name] for name in contender.changed}
    code = contender.code.digest if contender.code else None
    return (
        _hash(contender.name, changed, contender.population),
        _hash(contender.parameters, asdict(budget), contender.algorithm.revision, code),
    )


def _hash(*parts: object) -> str:
    text = json.dumps(parts, sort_keys=True, default=lambda thing: Fingerprint(thing).digest)
    return hashlib.sha256(text.encode()).hexdigest()[:24]
