"""Our results beside a paper's tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from whalebench.analysis.keys import PROBLEM, groups
from whalebench.analysis.scorecard import COVERAGE, NEAR, VERDICTS, agreement, totals
from whalebench.phrases import count, listed
from whalebench.published import PAPERS
from whalebench.reporting.document import Dataset, Item, Note, Section
from whalebench.reporting.findings import Block, Findings
from whalebench.reporting.papers import (
    Comparison,
    algorithm_changes,
    compare_with,
    function_changes,
)
from whalebench.reporting.table import BLANK, Cell, Row, Table, number

_SCORES = [
    *("algorithm", "function", "dimension", "published", "mean", "verdict"),
    *("paper", "table", "reading", "printed", "low", "high", "runs"),
    *("published_error", "error", "orders_apart", "reason", "departure"),
]
_TESTS = [
    *("algorithm", "function", "dimension", "control", "published_h", "h", "agrees"),
    *("paper", "table", "published_p", "p", "reason", "departure"),
]
_FEWEST_DIGITS, _MOST_DIGITS = 3, 7
_MARK = "†"
_RULES = (
    f"match: the published mean lies in the central {COVERAGE:.0%} of means resampled from our "
    f"runs. solved: both errors are at most 1E-08. near: they are within a factor of {NEAR}. "
    "impossible: the printed cell cannot be right or cannot be compared."
)
_ORDERS = "Orders apart is log10 of our error over the paper's, and infinite where one is 0."

Record = Mapping[Any, Any]


def scorecard(findings: Findings) -> Iterator[Section]:
    papers = dict.fromkeys(m.paper for m in findings.study.manifests if m.paper)
    if not papers:
        return
    comparisons = [compare_with(name, findings) for name in papers if name in PAPERS]
    items: list[Item] = [
        _warning(f"This version of whalebench has no tables of {name}.")
        for name in papers
        if name not in PAPERS
    ]
    for comparison in comparisons:
        items += _items(comparison, findings)
    if comparisons:
        items.append(Dataset("published", pd.concat(c.scores[_SCORES] for c in comparisons)))
    if tests := [c.tests[_TESTS] for c in comparisons if len(c.tests)]:
        items.append(Dataset("agreement", pd.concat(tests)))
    yield Section("scorecard", "Published results", items)


def _items(comparison: Comparison, findings: Findings) -> Iterator[Item]:
    scores = comparison.scores
    if scores.empty:
        yield _warning(
            f"{comparison.name} prints no mean for these algorithms, functions and dimensions. "
            f"Name its functions as members of its suite, such as {comparison.name}/F1."
        )
        return
    yield from map(_warning, _warnings(comparison, findings))
    if (scores["verdict"] != "").any():
        yield _totals(comparison, findings)
    if comparison.tests["agrees"].notna().any():
        yield _agreement(comparison)
    yield from _uncovered(comparison, findings)
    if (scores["verdict"] == "differs").any():
        yield _differing(comparison)
    if (scores["verdict"] == "impossible").any():
        yield _impossible(comparison)
    for block in findings.blocks:
        if len(block.rows(scores)):
            yield _side_by_side(comparison, block, findings)


def _warning(text: str) -> Note:
    return Note(text, warning=True, printed=True)


def _warnings(comparison: Comparison, findings: Findings) -> Iterator[str]:
    paper, scores, study = comparison.paper, comparison.scores, findings.study
    changed = defaultdict(list)
    for label in findings.algorithms(scores):
        changed[algorithm_changes(study.algorithms[label], paper)].append(label)
    for (label,), rows in groups(scores, ["function"]):
        changed[function_changes(study.functions[label, rows["dimension"].iloc[0]])].append(label)
    changed.pop("", None)
    if changed:
        details = "; ".join(f"{listed(labels)} ran with {what}" for what, labels in changed.items())
        yield (
            f"Warning: no verdict on {(scores['withheld'] != '').sum():,} of "
            f"{count(len(scores), 'published mean')}, as the study changes the protocol of "
            f"{comparison.name}: {details}. The paper has a population of {paper.population}, "
            f"{paper.iterations:,} iterations and its suite's functions as they are."
        )
    judged = scores[~scores["verdict"].isin(["", "impossible"])]
    for (label, departure), _ in groups(judged, ["algorithm", "departure"]):
        if departure:
            yield (
                f"{_MARK} {label} ran {departure}. Its verdicts say only whether the smaller "
                "budget gives the published results."
            )
    if len(short := judged[judged["runs"] < paper.runs]):
        yield (
            f"{len(short):,} of {count(len(judged), 'verdict')} rest on fewer runs than the "
            f"{paper.runs} of {comparison.name}, down to {short['runs'].min()}. Fewer runs miss "
            "rare outcomes and weaken the tests, so expect less agreement."
        )


def _uncovered(comparison: Comparison, findings: Findings) -> Iterator[Note]:
    covered = set(comparison.scores["algorithm"])
    algorithms = [label for label in findings.algorithms(findings.summary) if label not in covered]
    problems = {problem for problem, _ in groups(comparison.scores, PROBLEM)}
    functions = [f.title for b in findings.blocks for f in b.functions if f.key not in problems]
    for names in filter(None, (algorithms, functions)):
        yield Note(f"{comparison.name} prints no means for {listed(names, 6, '; ')}.")


def _names(rows: pd.DataFrame) -> dict[str, str]:
    """Each algorithm's label, marked if it departs from the paper's budget."""
    marks = zip(rows["algorithm"], rows["departure"], strict=True)
    return {label: label + _MARK * bool(departure) for label, departure in marks}


def _departures(rows: pd.DataFrame) -> list[str]:
    return [f"{_MARK} Ran {departure}." for departure in rows["departure"].unique() if departure]


def _totals(comparison: Comparison, findings: Findings) -> Table:
    scores, names = comparison.scores, _names(comparison.scores)

    def cells(sums: Record) -> list[Cell]:
        return [*(number(sums[name], ",.0f") for name in VERDICTS), number(sums["hold"], ".0%")]

    rows = [
        Row([names[str(label)], findings.study.algorithms[str(label)].reading or ""], cells(sums))
        for label, sums in totals(scores).to_dict("index").items()
    ]
    (overall,) = totals(scores.assign(algorithm="All")).to_dict("records")
    return Table(
        f"scorecard-{comparison.name}",
        f"Verdicts on the means published by {comparison.paper.citation}",
        ["Algorithm", "Reading"],
        [*VERDICTS, "Hold"],
        [rows, [Row(["All", ""], cells(overall))]],
        [
            _RULES,
            "Hold is the share of match, solved and near among the cells that are possible.",
            *_departures(scores),
            "A model transcribed the paper's tables.",
        ],
        printed=True,
    )


def _agreement(comparison: Comparison) -> Table:
    names = _names(comparison.tests)

    def cells(tests: int, agree: int) -> list[Cell]:
        return [number(tests, ",.0f"), number(agree, ",.0f"), number(agree / tests, ".0%")]

    pairs = agreement(comparison.tests).sort_values("control", kind="stable")
    rows = [
        Row([pair["control"], names[pair["algorithm"]]], cells(pair["tests"], pair["agree"]))
        for pair in pairs.to_dict("records")
    ]
    notes = ["h is 1 where the control is significantly better, -1 where it is worse, else 0."]
    if not comparison.paper.signs_h:
        notes.append("The paper's tests do not say who won, so its means decide that.")
    if skipped := comparison.tests["agrees"].isna().sum():
        notes.append(f"Left out: {count(skipped, 'test')}; agreement.csv says why.")
    return Table(
        f"agreement-{comparison.name}",
        f"Rank-sum tests in which our h is that of {comparison.paper.citation}",
        ["Control", "Algorithm"],
        ["Tests", "Agree", "Share"],
        [rows, [Row(["All", ""], cells(pairs["tests"].sum(), pairs["agree"].sum()))]],
        [*notes, *_departures(comparison.tests)],
        printed=True,
    )


def _differing(comparison: Comparison) -> Table:
    scores, names = comparison.scores.query("verdict == 'differs'"), _names(comparison.scores)

    def row(cell: Record) -> Row:
        ours = [_like_printed(cell, key) for key in ("mean", "low", "high")]
        labels = [names[cell["algorithm"]], cell["function"], str(cell["dimension"])]
        return Row(labels, [_printed(cell), *ours, number(cell["orders_apart"], "+.1f")])

    return Table(
        f"differs-{comparison.name}",
        f"Means that differ from {comparison.name} ({len(scores):,})",
        ["Algorithm", "Function", "D"],
        ["Published", "Ours", "Low", "High", "Orders apart"],
        [list(map(row, rows.to_dict("records"))) for _, rows in groups(scores, ["algorithm"])],
        [
            f"Low and High bound the central {COVERAGE:.0%} of our resampled means.",
            _ORDERS,
            *_departures(scores),
        ],
        folded=True,
    )


def _impossible(comparison: Comparison) -> Table:
    rows = [
        Row(
            [cell["function"], str(cell["dimension"]), cell["algorithm"]],
            [Cell(cell["table"]), _printed(cell), Cell(cell["reason"])],
        )
        for cell in comparison.scores.query("verdict == 'impossible'").to_dict("records")
    ]
    return Table(
        f"impossible-{comparison.name}",
        f"Impossible means in {comparison.name} ({len(rows):,})",
        ["Function", "D", "Algorithm"],
        ["Table", "Published", "Reason"],
        [rows],
        prose=True,
        folded=True,
    )


def _side_by_side(comparison: Comparison, block: Block, findings: Findings) -> Table:
    scores = block.rows(comparison.scores)
    algorithms, names = findings.algorithms(scores), _names(scores)
    lines = {"Published": _printed, "Ours": _like_printed, "Verdict": _verdict}

    def rows(function: str, cells: Record) -> Iterator[Row]:
        for title, show in lines.items():
            entries = [show(cells[a]) if a in cells else Cell(BLANK) for a in algorithms]
            yield Row([function, title], entries)

    notes = [f"From the paper's table {', '.join(scores['table'].unique())}."]
    if (scores["suite"] == "cec2017").any():
        notes.append("The values of CEC 2017 are errors.")
    for (label, reading), _ in groups(scores.query("reading != ''"), ["algorithm", "reading"]):
        notes.append(f"The reading of {label} is {reading}.")
    if (scores["verdict"] == "solved").any():
        notes.append(f"The number after solved is the orders apart. {_ORDERS}")
    return Table(
        f"published-{comparison.name}-{block.name}",
        block.caption(f"Our means beside those of {comparison.name}"),
        ["Function", "Mean"],
        [names[label] for label in algorithms],
        [
            list(rows(function, {cell["algorithm"]: cell for cell in cells.to_dict("records")}))
            for (function,), cells in groups(scores, ["function"])
        ],
        [*notes, *_departures(scores)],
        folded=True,
    )


def _printed(cell: Record) -> Cell:
    return Cell(cell["printed"], cell["published"])


def _like_printed(cell: Record, key: str = "mean") -> Cell:
    """One of our numbers, in the notation and with the digits of the published one."""
    digits = len(Decimal(cell["printed"]).as_tuple().digits)
    digits = min(max(digits, _FEWEST_DIGITS), _MOST_DIGITS)
    return number(cell[key], f".{digits - 1}E" if "E" in cell["printed"] else f"#.{digits}G")


def _verdict(cell: Record) -> Cell:
    if cell["verdict"] == "solved":
        return Cell(f"solved ({number(cell['orders_apart'], '+.1f').text})")
    return Cell(cell["verdict"] or BLANK)
