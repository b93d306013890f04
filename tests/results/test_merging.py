"""Results made elsewhere beside our own, and `convert` as a command."""

import json
from pathlib import Path

import pytest

from tests.helpers import invoke, write
from tests.importing.saving import save
from tests.reporting.synthetic import function, make_report, make_results
from whalebench.errors import InputError
from whalebench.importing.sources import read_results

pytestmark = pytest.mark.usefixtures("here")


TIDY = "algorithm,function,run,best,pop\nA,f,1,0.5,30\nB,f,1,2,30\n"


@pytest.fixture
def ours(tmp_path):
    f1 = function("cec2017/F1", suite="cec2017", member="F1", minimum=100.0)
    return make_results(tmp_path / "ours", functions=[f1])


def test_errors_become_raw_values_beside_raw_values(ours):
    theirs = save({"in/Mine_1_30.txt": "".join(f"{14 - n} {15 - n}\n" for n in range(14))})
    study = read_results([ours, theirs])
    mine = study.runs.query("algorithm == 'Mine'")
    assert mine[["function", "best", "error"]].to_numpy().tolist() == [
        ["cec2017/F1", 101, 1],
        ["cec2017/F1", 102, 2],
    ]
    assert study.read("curves").query("algorithm == 'Mine'")["best"].min() == 101
    assert "F1 as cec2017/F1" in study.warnings[0]


def test_errors_beside_raw_values_of_an_unknown_optimum_are_a_warning():
    errors = save({"a.csv": "algorithm,function,error\nC,f,1"})
    assert "only their error" in read_results([save({"b.csv": TIDY}), errors]).warnings[0]


def test_a_solved_cec_run_has_one_floor():
    ends = {"A": 0, "B": 1e-8, "C": 3e-9}
    files = {f"in/{a}_1_10.txt": "1 1\n" * 13 + f"{x} {x}" for a, x in ends.items()}
    assert list(make_report([save(files)], figures=False).summary["rank"]) == [2, 2, 2]


def test_means_are_ranked_beside_runs(ours):
    table = save({"a.csv": "Function,Good,Bad\nF1,100 ± 0,1e30 ± 1\n"})
    report = make_report([ours, table], Path("out"), figures=False, values="raw")
    ranks = report.summary.set_index("algorithm")["rank"]
    assert ranks["Good"] == ranks.min() and ranks["Bad"] == len(ranks)
    assert not {"Good", "Bad"} & set(report.ranksum["algorithm"])
    with pytest.raises(InputError, match=r"A on f is also in .*--paper"):
        read_results([save({"c.csv": TIDY}), save({"b.csv": "Function,A\nf,100 ± 0\n"})])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out a.csv", "would be overwritten"),
        ("--out notes.csv", "would be overwritten"),
        ("--out b.xlsx", "name a CSV"),
        ("--out b.csv --column best", "as in best=Fitness"),
        ("--out b.csv --column bets=pop", "Did you mean 'best'"),
        ("--out b.csv --column dimension=n", "no such column as 'n'"),
        ("--out b.csv --column best=n", "no such column as 'n'"),
        ("--out b.csv --where n=1", "no such column as 'n'"),
        ("--out b.csv --where pop=50", "no row with pop = 50. That column holds 30"),
        ("--out b.csv --axes run,run", "each axis once"),
        ("--out b.csv --variable x", "--variable"),
    ],
)
def test_a_wrong_option_writes_nothing(options, message):
    save({"a.csv": TIDY, "notes.csv": "mine"})
    result = invoke("convert", "a.csv", *options.split())
    assert result.exit_code == 2 and message in result.output
    assert {p.name: p.read_text() for p in Path().iterdir()} == {"a.csv": TIDY, "notes.csv": "mine"}


def test_convert_keeps_what_the_ranks_depend_on():
    save({"a.csv": "algorithm,function,best,violation,sense\n=A,f,1,,max\n=A,f,2,0.5,max\n"})
    assert invoke("convert", "a.csv", "--out", "b.csv").exit_code == 0
    assert Path("b.csv").read_text().splitlines() == [
        "algorithm,function,dimension,run,best,violation,sense",
        "'=A,f,,1,1.0,0.0,max",
        "'=A,f,,2,2.0,0.5,max",
    ]
    assert list(read_results([Path("b.csv")]).algorithms) == ["=A"]


def own_study(run_inline, name, body, algorithm):
    write(f"{name}/obj.py", f"def f(x):\n    return {body}\n")
    own = {"name": "obj.py:f", "bounds": [[0, 1]]}
    study = {"runs": 1, "iterations": 1, "algorithms": algorithm, "functions": [own, "sphere"]}
    run_inline(write(f"{name}/s.yaml", json.dumps(study)), f"{name}/out")
    return Path(name, "out")


def test_one_label_for_two_versions_of_an_objective_is_warned_of(run_inline):
    first = own_study(run_inline, "a", "x.sum()", "woa")
    same = own_study(run_inline, "b", "x.sum()", "de")
    other = own_study(run_inline, "c", "x.sum() + 1000", "de")
    assert read_results([first, same]).warnings == ()
    (warning,) = read_results([first, other]).warnings
    assert f"behind obj.py:f differs between {first} and {other}" in warning

    manifest = first / "manifest.json"  # Earlier releases wrote no digest.
    manifest.write_text(manifest.read_text().replace('"digest"', '"other"'))
    (warning,) = read_results([first, same]).warnings
    assert "Nothing shows that the code behind obj.py:f is the same" in warning


def test_so_are_two_versions_of_an_algorithm_and_of_a_models_samples(run_inline):
    for name, solved in (("a", "sphere"), ("b", "ackley")):
        write("mine.py", f"from whalebench import *\nclass Mine(get_algorithm('woa')): {name} = 1")
        run_inline(
            {"runs": 1, "iterations": 1, "algorithms": "mine.py:Mine", "functions": solved}, name
        )
    assert "behind Mine differs" in read_results([Path("a"), Path("b")]).warnings[0]
    for name, last in (("woa", 1), ("de", 2)):
        write("samples.csv", "x,y\n" + "1,1\n" * 9 + f"1,{last}\n")
        model = {"name": "iir", "data": "samples.csv"}
        run_inline({"runs": 1, "iterations": 1, "algorithms": name, "functions": model}, name)
    assert "behind iir differs" in read_results([Path("woa"), Path("de")]).warnings[0]
