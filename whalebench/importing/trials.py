"""Trying the options that may answer a refusal, so that only those that work are advised."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain

import pandas as pd

from whalebench.errors import InputError
from whalebench.importing.choices import SHEET, OptionError, Options, Question
from whalebench.importing.propose.patterns import likely_patterns
from whalebench.importing.reading import read
from whalebench.importing.surveying import Part, Survey
from whalebench.results.keys import CASE
from whalebench.results.source import Source

_MOST_ANSWERS, _MOST_TRIALS, _DEEPEST = 6, 60, 3
_SECONDS_FOR_TRIALS = 20.0

Solution = tuple[Survey, Source]


class AdviceTrials:
    def __init__(self) -> None:
        self._tried: set[Options] = set()
        self._deadline = time.monotonic() + _SECONDS_FOR_TRIALS
        self.obstacle = ""
        """This says why the first answer that fitted the source's layout failed all the same."""

    def solutions(self, fault: InputError, survey: Survey) -> list[Solution]:
        """Return the answers that make sense, and that each give other results."""
        distinct: dict[int, Solution] = {}
        for trial, source in self._solve(fault, survey, _DEEPEST):
            cases = source.cases[[*CASE, "best" if len(source.runs) else "mean"]]
            digest = pd.util.hash_pandas_object(cases, index=False).sum()
            distinct.setdefault(digest, (trial, source))
        return list(distinct.values())[:_MOST_ANSWERS]

    def _solve(self, fault: InputError, survey: Survey, depth: int) -> list[Solution]:
        for group in _answers(fault, survey):
            if found := [x for answer in group for x in self._attempt(survey, answer, depth)]:
                return found
        return []

    def _attempt(self, before: Survey, answer: Options, depth: int) -> list[Solution]:
        """Try one answer, and answer any question that it leads to."""
        choices = before.choices.answered(answer)
        key = tuple(choices.options())
        is_spent = len(self._tried) >= _MOST_TRIALS or time.monotonic() > self._deadline
        if is_spent or key in self._tried:
            return []
        self._tried.add(key)
        try:
            trial = Survey(before.listing, choices, None)
            return [(trial, read(trial, on_trial=True))]
        except OptionError:
            return []
        except InputError as further:
            # Any other fault is likelier to come from the wrong answer than from the source.
            is_final = not further.answers if isinstance(further, Question) else choices.variable
            if is_final and not self.obstacle:
                self.obstacle = f"The likeliest reading fails too: {further}"
            return self._solve(further, trial, depth - 1) if depth > 1 else []


def _answers(fault: InputError, survey: Survey) -> Iterator[Sequence[Options]]:
    """Yield groups of answers. A later group is tried only if no earlier answer has worked."""
    choices = survey.choices
    sound = [part for part in survey.parts if part.read and not part.doubts]
    faulty = [part for part in survey.parts if part.doubts]
    names = dict.fromkeys(part.sheet for part in sound if part.sheet and SHEET not in choices.where)
    sheets = [("--where", f"{SHEET}={name}") for name in names]

    def patterns(parts: list[Part], of_most: bool) -> list[Options]:
        files = [] if choices.pattern else list(dict.fromkeys(part.file for part in parts))
        return [("--pattern", pattern) for pattern in likely_patterns(files, of_most)]

    yield fault.answers if isinstance(fault, Question) else ()
    if faulty:
        others = (x.fault for part in faulty for x in part.doubts if not choices.variable)
        yield [answer for each in others if isinstance(each, Question) for answer in each.answers]
        # Tables in doubt may lack only their labels, or may be strays among sound ones.
        yield patterns([*sound, *faulty], of_most=False)
        like_results = [x for x in faulty if any(doubt.of_runs is not None for doubt in x.doubts)]
        yield [list(chain(*sheets))] if sheets and len(sheets) >= len(like_results) else []
        yield patterns(sound, of_most=True) if len(sound) > len(faulty) else []
    else:  # The tables clash, so their names may say more than was taken from them.
        yield patterns(sound, of_most=False)
        yield sheets if len(sheets) <= _MOST_ANSWERS else []
