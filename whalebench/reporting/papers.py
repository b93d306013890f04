"""Which of a study's cases a paper has printed, and whether they were run as it ran them."""

from dataclasses import dataclass

import pandas as pd

from whalebench.analysis.keys import CASE
from whalebench.analysis.scorecard import retest, score
from whalebench.published import PAPERS, Paper, tables
from whalebench.reporting.findings import Findings
from whalebench.reporting.inputs.records import AlgorithmRecord, FunctionRecord

_CHANGES = {"bounds": "other bounds", "shift": "a moved optimum", "rotate": "a rotation"}
_OFF_WHEN_FALSE = ("shift", "rotate")


@dataclass(frozen=True, eq=False)
class Comparison:
    """A study beside one paper: a row for each printed mean, and for each printed test."""

    name: str
    scores: pd.DataFrame
    tests: pd.DataFrame

    @property
    def paper(self) -> Paper:
        return PAPERS[self.name]


def compare_with(name: str, findings: Findings) -> Comparison:
    paper, study = PAPERS[name], findings.study
    cases = findings.summary[CASE].itertuples(index=False)
    ours = pd.DataFrame(
        _case(study.algorithms[algorithm], study.functions[function, dimension], paper)
        for algorithm, function, dimension in cases
    ).assign(paper=name)
    # The tables of CEC 2017 hold errors and the others raw values, whatever the report shows.
    runs = findings.runs
    cec = runs["function"].isin([f.label for f in study.functions.values() if f.is_cec])
    runs = runs.assign(value=runs["best"].mask(cec, runs["error"]))

    controls = ours.loc[ours["name"] == paper.algorithm, [*CASE, "withheld"]]
    controls = controls.rename(columns={"algorithm": "control", "withheld": "control_withheld"})
    tests = ours.merge(tables.tests(name), on=tables.CELL).merge(controls)
    tests["withheld"] = tests["withheld"].mask(tests["withheld"] == "", tests["control_withheld"])
    cells = ours.merge(tables.means(name), on=tables.CELL)
    return Comparison(name, score(cells, runs, paper.runs), retest(tests, runs))


def column(algorithm: AlgorithmRecord) -> str:
    """The published column's name. With a part switched off it is no longer that algorithm."""
    ablated = any(value is False for value in algorithm.parameters.values())
    return "" if ablated else algorithm.name or ""


def algorithm_changes(algorithm: AlgorithmRecord, paper: Paper) -> str:
    changes = []
    if algorithm.population != paper.population:
        changes.append(f"a population of {algorithm.population}")
    if algorithm.iterations is None:
        changes.append("a budget in evaluations")
    elif algorithm.iterations not in (
        paper.iterations,
        paper.own_iterations.get(column(algorithm)),
    ):
        amount = algorithm.iterations
        changes.append(f"{amount if isinstance(amount, str) else format(amount, ',')} iterations")
    return " and ".join(changes)


def function_changes(function: FunctionRecord) -> str:
    # The paper gives no data for its filter, and `data` only says where CEC 2017's files lie.
    harmless = ("diagonal", "data" if function.is_cec else "data_seed")
    return " and ".join(
        _CHANGES.get(key, f"its own {key}")
        for key, value in function.settings.items()
        if key not in harmless and (value or key not in _OFF_WHEN_FALSE)
    )


def _departure(algorithm: AlgorithmRecord, paper: Paper) -> str:
    """Said of an algorithm that has the common budget where the paper gave it its own."""
    own = paper.own_iterations.get(column(algorithm), paper.iterations)
    if algorithm.iterations == paper.iterations != own:
        return f"{paper.iterations:,} iterations, where the paper states {own:,}"
    return ""


def _case(algorithm: AlgorithmRecord, function: FunctionRecord, paper: Paper) -> dict[str, object]:
    suite, member = ("iir", "IIR") if function.name == "iir" else (function.suite, function.member)
    changes = " and ".join(
        filter(None, [algorithm_changes(algorithm, paper), function_changes(function)])
    )
    return {
        "algorithm": algorithm.label,
        "function": function.label,
        "dimension": function.dimension,
        "name": column(algorithm),
        "suite": suite or "",
        "member": member or "",
        "reading": algorithm.reading or "",
        # CEC's values are errors already, and so is the filter's mean squared error.
        "minimum": 0.0 if function.is_cec else _minimum(function),
        "withheld": changes and f"run with {changes}, unlike the paper",
        "departure": _departure(algorithm, paper),
    }


def _minimum(function: FunctionRecord) -> float:
    if function.minimum is not None:
        return function.minimum
    return 0.0 if function.name == "iir" else float("nan")
