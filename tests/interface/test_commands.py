import json
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import Bounds, OptimizeResult, rosen

import whalebench
from tests.helpers import invoke, rows, write
from whalebench.algorithms import ALGORITHMS
from whalebench.runner.progress import duration

TINY = "runs: 2\niterations: 2\ndimensions: 2\nalgorithms: [woa, de]\nfunctions: sphere\n"


def imported(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "whalebench.errors" in output
    return set(output.split())


def test_help_imports_nothing_heavy():
    code = "sys.argv = ['whalebench', '--help']; from whalebench.cli import main; main()"
    assert not imported(code) & {"numpy", "pandas", "scipy", "matplotlib"}


def test_a_worker_imports_nothing_heavy():
    code = "import whalebench.runner.executing.task, whalebench.algorithms; whalebench.Algorithm"
    assert not imported(code) & {"pandas", "scipy", "matplotlib", "pydantic"}


def test_version():
    assert invoke("--version").output == f"whalebench, version {whalebench.__version__}\n"


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("algorithms", [*ALGORITHMS, "reading: printed", "Mirjalili", "authors' code"]),
        ("functions", ["rastrigin", "-5.12 to 5.12", "hammerstein_3"]),
        ("suites", ["sun2018: 25 functions", "cec2017/F30"]),
        ("configs", ["lsgo", "woalam-ablation", "showcase"]),
    ],
)
def test_list(kind, words):
    output = invoke("list", kind).output
    assert [word for word in words if word not in output] == []


def test_report_takes_the_study_that_was_run_last(run_inline):
    assert "no study under" in invoke("report").output
    for name in ("b", "a", "c"):
        run_inline(write("a.yaml", TINY), f"results/{name}")
    for name in ("b", "c"):
        os.utime(f"results/{name}/manifest.json", (1, 1))
    result = invoke("report", "--control", "woa")
    assert f"Reporting {os.path.join('results', 'a')}," in result.output  # noqa: PTH118
    assert rows("results/a/report", "ranksum.csv")[0]["control"] == "WOA"


def test_an_audit_names_what_it_cannot_move(here):
    functions = ["sphere", "iir", "bbob/F1"]
    config = {"runs": 2, "iterations": 2, "algorithms": "woa", "functions": functions}
    result = invoke("audit", write("a.yaml", json.dumps(config)), "--workers", 1)
    assert result.exit_code == 0
    assert all(words in result.output for words in ("iir", "bbob/F1", "shifted already"))
    assert {row["function"] for row in rows("results/a-audit/scattered")} == {"sphere"}
    assert "is an audit" in invoke("report", "results/a-audit").output
    assert "none can be moved" in invoke("audit", "iir").output


@pytest.mark.parametrize("bounds", [[(-2, 2)] * 3, Bounds([-2] * 3, 2), np.array([[-2, 2]] * 3)])
def test_minimize_finds_rosenbrocks_minimum_and_counts_its_calls(bounds):
    calls = []
    result = whalebench.minimize(
        lambda x: calls.append(x) or rosen(x), bounds, "L-SHADE", seed=1, evaluations=6000
    )
    assert isinstance(result, OptimizeResult) and result.success
    assert result.x == pytest.approx([1, 1, 1], abs=1e-4)
    assert (result.fun, result.nfev, len(calls)) == (rosen(result.x), 6000, 6000)


def test_minimize_takes_parameters_and_repeats_with_its_seed():
    def attempt(**settings):
        return whalebench.minimize(rosen, [(-2, 2)] * 3, "de", iterations=9, **settings)

    first = attempt()
    assert first.nit == 9
    assert attempt(seed=first.seed).fun == first.fun
    assert (
        attempt(seed=1, options={"f": 0.7}).fun == attempt(seed=1, F=0.7).fun != attempt(seed=1).fun
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"bounds": (-1, 1)}, "pair per variable"),
        ({"algorithm": "wao"}, "Did you mean 'woa'"),
        ({"partnr": "whale"}, "Did you mean 'partner'"),
        ({"population": 0}, "^population: expected at least 1"),
        ({"seed": -1}, "^seed"),
    ],
)
def test_minimize_refuses_bad_arguments(settings, words):
    with pytest.raises(whalebench.InputError, match=words):
        whalebench.minimize(rosen, **{"bounds": [(-1, 1)] * 2} | settings)


def test_minimize_reports_an_objective_that_is_never_finite():
    assert not whalebench.minimize(lambda x: np.nan, [(0, 1)], iterations=1).success


def test_every_public_name_exists():
    assert all(getattr(whalebench, name) for name in whalebench.__all__)


def test_durations():
    texts = [duration(seconds) for seconds in (0.26, 42, 59.6, 754, 7500)]
    assert texts == ["0.3 s", "42 s", "1 min 0 s", "12 min 34 s", "2 h 5 min"]


def test_results_never_show_another_studys_data(here):
    def study(level):
        own = {"name": lambda x: level, "bounds": [[0, 1]]}
        config = {"runs": 1, "iterations": 1, "algorithms": "woa", "functions": own}
        return whalebench.run(config, quiet=True)

    first, second = study(1), study(2)
    assert (first.runs["best"][0], second.curves["best"][0]) == (1, 2)
    for use in (lambda: first.curves, lambda: whalebench.report(first)):
        with pytest.raises(whalebench.InputError, match="another study"):
            use()
    with pytest.raises(whalebench.InputError, match="expected a path, not a DataFrame"):
        whalebench.report(second.runs)


@pytest.mark.parametrize("address", ["127.0.0.1", "tcp://127.0.0.1:abc", "127.0.0.1:99999", 8786])
def test_a_malformed_scheduler_address_is_refused(here, address):
    with pytest.raises(whalebench.InputError, match="tcp://HOST:PORT"):
        whalebench.run("quick", scheduler=address)


def test_runs_that_repeat_others_are_counted_as_such(here):
    twins = "algorithms=[woa, {name: woa, label: twin}]"
    output = invoke("run", write("a.yaml", TINY), "--dry-run", "--set", twins).output
    assert "4 runs, 2 the same as others under another label, 2 to do" in output


def test_the_lists_show_minima():
    lines = [
        line.split()
        for kind in ("functions", "suites")
        for line in invoke("list", kind).output.splitlines()
    ]
    minima = {line[0]: line[3] for line in lines if len(line) > 3}
    assert minima["sphere"] == "0"
    assert minima["schwefel_2_26"] == minima["classic/F8"] == "-418.9829*D"
    assert minima["shekel_5"] == "-10.1532"
    assert minima["cec2017/F5"] == "500"
    assert minima["iir"] == "unknown"
