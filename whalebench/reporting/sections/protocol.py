"""The section on how the results were made: all that a reader needs to repeat them."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import yaml

from whalebench.phrases import count, listed
from whalebench.reporting.document import Item, Listing, Section
from whalebench.reporting.findings import Findings
from whalebench.reporting.table import BLANK, Cell, Row, Table
from whalebench.results.manifest import AlgorithmRecord, FunctionRecord
from whalebench.results.source import Source
from whalebench.results.sweeps import split_label

_METHODS = {
    "Rank-sum and signed-rank tests": "Wilcoxon (1945), Biometrics Bulletin 1(6), 80-83",
    "Holm's procedure": "Holm (1979), Scandinavian Journal of Statistics 6(2), 65-70",
    "Effect size": "Vargha and Delaney (2000), J. Educ. Behav. Stat. 25(2), 101-132",
    "Tests across functions": "Demšar (2006), Journal of Machine Learning Research 7, 1-30",
}
_OWN_SIZES = {"lshade": "initial_size", "sep_cma_es": "offspring"}


def protocol(findings: Findings) -> Iterator[Section]:
    study = findings.study
    items: list[Item] = [_table("study", "Study", ["Item", "Value"], map(_facts, study.sources))]
    if algorithms := [a for a in study.algorithms.values() if a.name]:
        headers = ["Algorithm", "Reading", "Population", "Budget", "Parameters"]
        rows = [_settings(algorithm, study.functions.values()) for algorithm in algorithms]
        items.append(_table("algorithms", "Algorithms", headers, [rows]))
    if functions := [f for f in study.functions.values() if f.name]:
        headers = ["Function", "Name", "D", "Bounds", "Optimum", "Lies", "Settings"]
        items.append(_table("functions", "Functions", headers, [_functions(functions)], True))
    # A sweep's variants are cited once.
    cited = list(dict.fromkeys((split_label(a.label)[0], a.basis, a.citation) for a in algorithms))
    methods = [[name, None, citation] for name, citation in _METHODS.items()]
    headers = ["Method", "Basis", "Citation"]
    citations = _table("citations", "Citations", headers, [cited, methods])
    items.append(replace(citations, aside=["Basis"]))
    if bases := {split_label(a.label)[0]: a.basis for a in algorithms if a.basis}:
        text = "\n".join(f"{name}: {basis}" for name, basis in bases.items())
        items.append(Listing("What each implementation is based on", text))
    for manifest in study.manifests:
        config = yaml.safe_dump(manifest.config, sort_keys=False, allow_unicode=True)
        items.append(Listing(f"Config of {manifest.name}, with every default filled in", config))
    yield Section("protocol", "Protocol", items)


def _table(
    name: str,
    title: str,
    headers: list[str],
    groups: Iterable[Iterable[Sequence[Any]]],
    folded: bool = False,
) -> Table:
    rows = [[Row([label], [*map(_cell, rest)]) for label, *rest in group] for group in groups]
    filled = [group for group in rows if group]
    return Table(name, title, headers[:1], headers[1:], filled, prose=True, folded=folded)


def _cell(value: Any) -> Cell:
    return Cell(BLANK if value in (None, "") else str(value))


def _facts(source: Source) -> list[tuple[str, Any]]:
    if not (manifest := source.manifest):
        made = f"{count(len(source.runs), 'run')} made elsewhere, by an unrecorded protocol"
        return [("Source", source.name), ("Runs", made), ("Read as", " ".join(source.account))]
    computed = (f"{each.described()} ({count(each.runs, 'run')})" for each in manifest.environments)
    return [
        ("Study", manifest.name),
        ("Seed", f"{manifest.seed}; runs.csv has each run's own"),
        ("Runs per case", manifest.runs),
        ("Last run", manifest.started),
        ("Versions", ", ".join(f"{name} {version}" for name, version in manifest.versions.items())),
        ("Machine", _pairs(manifest.machine, ": ")),
        ("Computed with", "; ".join(computed)),
    ]


def _budget(algorithm: AlgorithmRecord, functions: Iterable[FunctionRecord]) -> str:
    unit = "evaluation" if algorithm.evaluations else "iteration"
    amount = algorithm.evaluations or algorithm.iterations or 0
    budget = f"{amount} {unit}s" if isinstance(amount, str) else count(amount, unit)
    replaced = [bool({"iterations", "evaluations"} & f.settings.keys()) for f in functions]
    if not any(replaced):
        return budget
    if algorithm.own_budget:
        return f"{budget} on every function"
    return "the function's own" if all(replaced) else f"the function's own, else {budget}"


def _settings(algorithm: AlgorithmRecord, functions: Iterable[FunctionRecord]) -> list[Any]:
    budget = _budget(algorithm, functions)
    parameters = {key: value for key, value in algorithm.parameters.items() if key != "reading"}
    parameters |= algorithm.defaults
    if algorithm.name and algorithm.name.casefold() != algorithm.label.casefold():
        parameters = {"name": algorithm.name} | parameters
    population = _population(algorithm)
    if population != str(algorithm.population) and algorithm.iterations and not algorithm.own_pace:
        budget += f" of {algorithm.population} evaluations"
    return [algorithm.label, algorithm.reading, population, budget, _pairs(parameters)]


def _population(algorithm: AlgorithmRecord) -> str:
    """Describe the population. If an algorithm sizes its own, the config's only sets a budget."""
    if sizes := algorithm.starting_populations:
        span = str(sizes[0]) if len(sizes) == 1 else f"{min(sizes)} to {max(sizes)} by dimension"
        return f"{span} at the start"
    if not algorithm.follows_population:
        return f"{algorithm.agents}, set by itself" if algorithm.agents else "set by itself"
    # A manifest may lack the starting sizes, and then the parameters have to tell.
    if key := _OWN_SIZES.get(algorithm.name or ""):
        size = algorithm.parameters.get(key)
        return f"{size} at the start" if size else "set by itself"
    return str(algorithm.population)


def _functions(functions: Sequence[FunctionRecord]) -> list[list[Any]]:
    """Return one row for all dimensions at which a function is otherwise the same."""
    dimensions: dict[tuple[Any, ...], list[int]] = {}
    for f in functions:
        optimum = "unknown" if f.minimum is None else f"{f.minimum:.10g}"
        optimum += " (maximum)" * (f.sense == "max")
        row = f.label, f.name, _bounds(f), optimum, f.optimum, _pairs(f.settings)
        dimensions.setdefault(row, []).append(f.dimension)
    order = {label: place for place, label in enumerate(dict.fromkeys(f.label for f in functions))}
    rows = [[*row[:2], ", ".join(map(str, ds)), *row[2:]] for row, ds in dimensions.items()]
    return sorted(rows, key=lambda row: order[row[0]])


def _bounds(function: FunctionRecord) -> str | None:
    if function.lower is None or function.upper is None:
        return None
    pairs = [f"[{low:g}, {high:g}]" for low, high in np.broadcast(function.lower, function.upper)]
    return pairs[0] if len(set(pairs)) == 1 else listed(pairs, 10)


def _pairs(settings: Mapping[str, Any], sign: str = " = ") -> str:
    return ", ".join(
        f"{key}{sign}{value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}"
        for key, value in settings.items()
    )
