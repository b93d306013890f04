"""From a config with constraints to the table of best designs."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest

from tests.helpers import invoke, rows, write
from whalebench import InputError, get_problem
from whalebench.config.load import load_study

CODE = """
    def f(x, floor=0):
        return x[0] + x[1]


    def g(x, floor):
        return [floor - x[0], -1]


    def h(x, floor):
        return x[0] - x[1]
"""
BOUNDS = [[0, 1], {"values": [0.1, 0.30000000000000004]}]
OWN = {"name": "own.py:f", "bounds": BOUNDS, "constraints": "own.py:g", "args": {"floor": 0.5}}


def study(*functions):
    write("own.py", CODE)
    return {"runs": 3, "iterations": 8, "algorithms": ["woa", "de"], "functions": list(functions)}


def table(name):
    assert invoke("report", "out", "--no-figures").exit_code == 0
    text = Path(f"out/report/tables/design-{name}.csv").read_text(encoding="utf-8-sig")
    return {row["Algorithm"]: row for row in csv.DictReader(text.splitlines())}


def test_a_printed_design_is_the_best_feasible_runs_own(run_inline):
    run_inline(study("welded_beam"))
    problem, printed = get_problem("welded_beam"), table("welded-beam_4d")
    assert list(printed) == ["WOA", "DE"]
    for label, row in printed.items():
        x = [float(row[name]) for name in problem.variables]
        feasible = [r for r in rows("out") if r["algorithm"] == label and not float(r["violation"])]
        g = problem.constraints(x)
        assert problem(x) == min(float(run["best"]) for run in feasible)
        assert float(row["Objective"]) == pytest.approx(problem(x), rel=1e-9)
        assert (row["Feasible"], g.max() <= 0) == ("yes", True)
        assert row["Worst constraint"] == f"g{np.argmax(g) + 1} = {g.max():.2E}"


@pytest.mark.parametrize("handler", ["feasibility", "death", "penalty"])
def test_an_infeasible_design_says_so_and_shows_its_own_value(run_inline, handler):
    run_inline(study(OWN | {"label": "own", "args": {"floor": 3}, "handler": handler}))
    assert all(0 < float(row["best"]) < 1.4 for row in rows("out", "curves.csv"))
    for row in table("own_2d").values():
        assert (row["Feasible"], row["Worst constraint"][:7]) == ("no", "g1 = 2.")
        assert float(row["x2"]) in BOUNDS[1]["values"]


def test_the_terminal_names_the_best_design_and_says_if_it_is_infeasible(run_inline):
    run_inline(study(OWN | {"label": "easy"}, OWN | {"label": "hard", "args": {"floor": 3}}))
    printed = " ".join(invoke("report", "out", "--no-figures").output.split())
    best = min(float(row["best"]) for row in rows("out") if row["function"] == "easy")
    assert re.search(rf"easy, 2D: the best design, by \w+, has the value {best:.10g} at", printed)
    assert "hard, 2D: every run is infeasible" in printed


def test_an_equality_is_worst_by_its_size(run_inline):
    run_inline(study(OWN | {"label": "own", "equalities": "own.py:h", "args": {"floor": 0}}))
    for row in table("own_2d").values():
        assert row["Worst constraint"].startswith("h1 = ")


@pytest.mark.parametrize(
    "change",
    [
        {"handler": "death"},
        {"equality_tolerance": 0.1},
        {"args": {"floor": 0.6}},
        {"constraints": "own.py:h"},
        {"constraints": None, "equalities": "own.py:g"},
        {"bounds": [{"integer": [0, 1]}, BOUNDS[1]]},
        {"bounds": [[0, 1], {"values": [*BOUNDS[1]["values"], 0.2]}]},
    ],
)
def test_results_are_reused_only_for_the_same_problem(run_inline, change):
    run_inline(study(OWN))
    assert not run_inline(study(OWN)).computed()
    assert len(run_inline(study(OWN | change)).computed()) == 6


@pytest.mark.parametrize(
    ("entry", "advice"),
    [
        ({"name": "sphere", "handler": "death"}, "handler: sphere has no constraints"),
        ({"name": "spring", "constraints": "own.py:g"}, "constraints: .* of your own"),
        ({"name": "spring", "penalty_weight": 5}, "penalty_weight: .*handler: penalty"),
        (OWN | {"constraints": None, "handler": "death"}, "handler: there are no constraints"),
        (OWN | {"constraints": "x < 1"}, "constraints: expected file.py:function"),
        (OWN | {"equalities": "own.py:hh"}, "equalities: .*Did you mean 'h'"),
    ],
)
def test_a_misplaced_key_gets_advice(here, entry, advice):
    with pytest.raises(InputError, match=advice):
        load_study(study(entry))
