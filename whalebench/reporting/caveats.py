"""The warnings that a reader needs before trusting the tables, a sentence or two each."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from whalebench.analysis.ranksum import FEWEST_RUNS, TOO_FEW_RUNS
from whalebench.analysis.summary import UNEQUAL, relative_evaluations
from whalebench.phrases import count, listed
from whalebench.reporting.findings import Findings
from whalebench.results.keys import CASE, PROBLEM, CaseKey, groups

# Stated minima are rounded, some to four digits.
_MINIMUM_TOLERANCE = 1e-3
_LONGEST_REASON = 200


def caveats(findings: Findings) -> list[str]:
    checks = (
        _unfinished,
        _failed,
        _infeasible,
        _gaps,
        _means_only,
        _beyond_optimum,
        _unknown_errors,
        _unequal,
        _untested,
        _no_curves,
        _mixed_environments,
        _central_optima,
    )
    return [*findings.study.warnings, *(warning for check in checks for warning in check(findings))]


def unequal_evaluations(summary: pd.DataFrame) -> list[str]:
    ratios = relative_evaluations(summary).sort_values(ascending=False, kind="stable")
    dearer = [f"{ratio:,.2f}× for {label}" for label, ratio in ratios.items() if ratio > UNEQUAL]
    if not dearer:
        return []
    thrifty = listed(map(str, ratios[ratios <= UNEQUAL].index), 3) or "the thriftiest"
    return [f"Unequal evaluations: up to {listed(dearer, 8)}, relative to {thrifty}."]


def _unequal(findings: Findings) -> Iterator[str]:
    for warning in unequal_evaluations(findings.summary):
        yield f"{warning} {_remedy(findings)}"
    uncounted = findings.summary.query("runs > 0 and evaluations.isna()")
    if len(uncounted) and findings.summary["evaluations"].notna().any():
        labels = listed(findings.algorithms(uncounted))
        yield f"The evaluations of {labels} are not given, so the budgets may be unequal."


def _remedy(findings: Findings) -> str:
    budgets = set()
    for algorithm in findings.study.algorithms.values():
        for function in findings.study.functions.values():
            replaced = {"iterations", "evaluations"} & function.settings.keys()
            theirs = replaced and not algorithm.own_budget
            budget = function.settings.get("evaluations") if theirs else algorithm.evaluations
            budgets.add((function.key, budget))
    if len(budgets) == len(findings.study.functions) and all(budget for _, budget in budgets):
        return "All had the same budget, but some stopped before they had spent it."
    return "Compare the curves by evaluations, or give all one budget in evaluations."


def _unfinished(findings: Findings) -> Iterator[str]:
    study = findings.study
    for source in study.sources:
        if not (manifest := source.manifest):
            continue
        done = Counter(zip(*(source.runs[key].tolist() for key in CASE), strict=True))
        cases = [(a.label, *f.key) for f in manifest.functions for a in manifest.algorithms]
        cases = [c for c in cases if c[0] in study.algorithms and c[1:] in study.functions]
        missing = {case: left for case in cases if (left := manifest.runs - done[case]) > 0}
        if missing:
            details = (f"{_name(case, findings)} lacks {n}" for case, n in missing.items())
            yield (
                f"{manifest.name} is unfinished, with {sum(missing.values()):,} of "
                f"{count(len(cases) * manifest.runs, 'run')} missing: {listed(details, 4, '; ')}. "
                "Run it again to finish it."
            )
        if not manifest.exported:
            yield (
                f"The CSVs of {manifest.name} are older than its last run, which was cut short or "
                "is still going. Run it again to bring them up to date."
            )


def _failed(findings: Findings) -> Iterator[str]:
    failed = findings.runs[findings.runs["failure"] != ""]
    details = [
        f"{len(rows)} of {_name(case, findings)} ({rows['failure'].iloc[0][:_LONGEST_REASON]})"
        for case, rows in groups(failed, CASE)
    ]
    if details:
        yield (
            f"{len(failed):,} of {count(len(findings.runs), 'run')} failed. Means leave them "
            f"out, and in ranks and tests they come last: {listed(details, 3, '; ')}."
        )


def _infeasible(findings: Findings) -> Iterator[str]:
    infeasible = findings.runs[findings.runs["violation"] > 0]
    if len(infeasible):
        counts = infeasible["algorithm"].value_counts().items()
        yield (
            f"{len(infeasible):,} of {count(len(findings.runs), 'run')} ended infeasible, and rank "
            f"behind all feasible ones: {listed((f'{n:,} of {label}' for label, n in counts), 4)}."
        )


def _gaps(findings: Findings) -> Iterator[str]:
    """Yield what imported or merged results lack, as no one manifest says what was planned."""
    study, summary = findings.study, findings.summary
    if len(study.sources) == len(study.manifests) == 1:
        return
    done = set(summary[CASE].itertuples(index=False, name=None))
    problems = [problem for problem, _ in groups(summary, PROBLEM)]
    for label in findings.algorithms(summary):
        absent = [study.functions[key].title for key in problems if (label, *key) not in done]
        if absent:
            yield (
                f"{label} has no results on {len(absent)} of {count(len(problems), 'function')}: "
                f"{listed(absent, 4, '; ')}."
            )
    runs = findings.runs.groupby(CASE).size()
    if len(runs) and (fewest := runs.min()) < (most := runs.max()):
        yield f"The number of runs differs between cases, from {fewest:,} to {most:,}."


def _means_only(findings: Findings) -> Iterator[str]:
    if labels := findings.algorithms(findings.study.means):
        yield (
            f"Only means are known for {listed(labels)}. They give ranks and the tests across "
            "functions; rank-sum tests, effect sizes and plots need the single runs."
        )


def _beyond_optimum(findings: Findings) -> Iterator[str]:
    runs, suspects = findings.runs, []
    extremes = runs[runs["violation"] == 0].groupby(CASE, sort=False)["best"].agg(["min", "max"])
    for case, least, most in extremes.itertuples():
        function = findings.study.functions[case[1:]]
        if function.minimum is not None:
            beyond = (
                function.minimum - least if function.sense == "min" else most - function.minimum
            )
            if beyond > _MINIMUM_TOLERANCE * max(abs(function.minimum), 1):
                suspects.append(_name(case, findings))
    if suspects:
        yield (
            f"Results are better than the known optimum: {listed(suspects, 4, '; ')}. "
            "Check that they are raw values, of the same function."
        )


def _unknown_errors(findings: Findings) -> Iterator[str]:
    functions = (function for block in findings.blocks for function in block.functions)
    raw = dict.fromkeys(f.label for f in functions if f.key not in findings.as_errors)
    if findings.options.values == "error" and raw:
        yield f"Raw values are shown where the error is unknown: {listed(raw)}."


def _untested(findings: Findings) -> Iterator[str]:
    if untested := int((findings.ranksum["note"] == TOO_FEW_RUNS).sum()):
        yield (
            f"Too few runs for the rank-sum test in {untested:,} of "
            f"{count(len(findings.ranksum), 'comparison')}: it needs at least {FEWEST_RUNS} runs "
            "of each algorithm."
        )


def _no_curves(findings: Findings) -> Iterator[str]:
    if not findings.options.figures or findings.runs.empty:
        return
    traced = {algorithm for algorithm, _, _ in findings.curves}
    algorithms = findings.algorithms(findings.summary.query("runs > 0"))
    if not traced:
        yield "These results have no curves, so there are no convergence or ECDF plots."
    elif untraced := [label for label in algorithms if label not in traced]:
        yield f"The convergence and ECDF plots leave out {listed(untraced)}, for lack of curves."


def _mixed_environments(findings: Findings) -> Iterator[str]:
    environments = [each for x in findings.study.manifests for each in x.environments]
    # Instructions that were not recorded are no evidence of a difference.
    differ = len({each.instructions for each in environments} - {""}) > 1
    runs: Counter[str] = Counter()
    for each in environments:
        runs[each.described(in_full=differ)] += each.runs
    if len(runs) > 1:
        details = listed((f"{name} ({count(n, 'run')})" for name, n in runs.items()), 4, "; ")
        yield (
            "The results come from more than one NumPy version, processor or set of vector "
            f"instructions, so a rerun on one machine may not give the same numbers: {details}."
        )


def _central_optima(findings: Findings) -> Iterator[str]:
    functions = findings.study.functions.values()
    labels = {function.label for function in functions}
    central = labels - {f.label for f in functions if f.optimum not in ("centre", "diagonal")}
    if len(central) > len(labels) / 2:
        which = "Every optimum lies"
        if central != labels:
            which = f"The optima of {len(central)} of the {len(labels)} functions lie"
        yield (
            f"{which} at the centre of the box or on its diagonal, which favours algorithms that "
            "are drawn there. Run whalebench audit on the config to check."
        )


def _name(case: CaseKey, findings: Findings) -> str:
    return f"{case[0]} on {findings.study.functions[case[1:]].title}"
