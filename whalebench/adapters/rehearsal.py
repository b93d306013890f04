"""What `--dry-run` says of code that owns its loop: how it is called, and what it costs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from whalebench.adapters.plain_function import PlainFunction
from whalebench.config.study import Contender, Study, Target
from whalebench.engine.encoding import Encoding
from whalebench.engine.own_loop import OwnLoop
from whalebench.engine.own_loop_pace import Allowance
from whalebench.engine.own_loop_trial import Trial, trial_of
from whalebench.errors import InputError
from whalebench.usercode.origin import summary, users_line, with_line


@dataclass(frozen=True)
class Rehearsal:
    notes: list[str] = field(default_factory=list)
    evaluations: dict[Target, int] = field(default_factory=dict)
    seconds: dict[Target, float] = field(default_factory=dict)
    """Both are per run. The seconds leave out the objective's."""


def rehearse(contender: Contender, study: Study) -> Rehearsal:
    """Empty for a batched class. Raises InputError if the code fails on every function."""
    algorithm, agents, rehearsal = contender.algorithm, contender.population, Rehearsal()
    if not isinstance(algorithm, OwnLoop):
        return rehearsal
    faults = []
    for target in study.targets:
        box, budget = Encoding(target.problem), contender.budget_on(target)
        trial = trial_of(algorithm, agents, box.lower, box.upper)
        allowed = Allowance.of(algorithm, trial, budget, agents, len(box.lower))
        rehearsal.evaluations[target] = allowed.evaluations
        rehearsal.seconds[target] = (
            trial.seconds_to_start + allowed.evaluations * trial.seconds_per_evaluation
        )
        fitted = allowed.iterations if budget.evaluations else None
        notes = _notes(algorithm, trial, len(box.lower), fitted)
        if trial.fault:
            faults.append(trial.fault)
            notes = iter([f"fails a short run at {len(box.lower)}D. {_reason(trial.fault)}"])
        rehearsal.notes.extend(f"{contender.label} {note}" for note in notes)
    if len(faults) == len(study.targets):
        raise InputError(f"{study.name}: {contender.label} fails a short run. {_reason(faults[0])}")
    rehearsal.notes[:] = dict.fromkeys(rehearsal.notes)
    return rehearsal


def _notes(algorithm: OwnLoop, trial: Trial, dimension: int, fitted: int | None) -> Iterator[str]:
    if isinstance(algorithm, PlainFunction):
        yield f"is called with {algorithm.binding}."
    if not math.isnan(trial.per_iteration):
        given = f", so the budget gives it {fitted:,} iterations" if fitted else ""
        cost = f"{round(trial.per_iteration, 1):,g} evaluations per iteration"
        yield f"at {dimension:,}D spends {cost}{given}."
    if trial.repeats == 0:
        yield "gives different runs for one seed."
    elif trial.varies == 0:
        yield "gives the same run for every seed."
    if trial.false_best:
        yield "reports a better value than any that it evaluated."


def _reason(error: BaseException) -> str:
    return with_line(summary(error), users_line(error))
