import csv
import json
from pathlib import Path

import numpy as np
import pytest

import whalebench
from tests.helpers import invoke, rows, write
from whalebench.importing.sources import read_results
from whalebench.results.format import COLUMNS, RUN_COLUMNS
from whalebench.results.reader import read_csv

# A reader that guesses takes these for statistics, headers, numbers, gaps or one another.
LABELS = [
    "Sum",
    "Mean",
    "Total",
    "Rank",
    "function",
    "NA",
    "nan",
    "1.10",
    "007",
    "-",
    "=A1",
    "f",
    "f.",
]
SIZES = {"runs": 2, "iterations": 2, "dimensions": 3}


def test_no_label_of_our_own_folder_is_taken_for_anything_else(run_inline):
    functions = [{"name": "sphere", "label": label} for label in LABELS]
    algorithms = [{"name": "woa", "label": label} for label in ("Std", "algorithm", "SE")]
    run_inline(SIZES | {"algorithms": algorithms, "functions": functions})
    cases = [(a["label"], label) for label in LABELS for a in algorithms]

    report = whalebench.report("out", figures=False)
    assert list(report.summary[["algorithm", "function"]].itertuples(False, None)) == cases
    assert set(report.summary["runs"]) == {2}
    assert "unfinished" not in " ".join(report.warnings)
    assert list(read_results([Path("out")]).read("curves")["function"].unique()) == LABELS
    assert list(whalebench.Results(Path("out"), 0).runs["function"].unique()) == LABELS
    assert "Wrote 78 runs" in invoke("convert", "out", "--out", "tidy.csv").output


def test_every_csv_has_the_listed_columns_and_reads_back_as_written(run_inline):
    write("mine.py", "def walk(f, lower, upper, rng):\n    f(rng.uniform(lower, upper))\n")
    config = SIZES | {"algorithms": ["woa", "mine.py:walk"], "functions": ["spring", "iir"]}
    run_inline(write("a.yaml", json.dumps(config)))
    for kind, columns in COLUMNS.items():
        path = Path("out", f"{kind}.csv")
        written, read = list(csv.DictReader(path.read_text().splitlines())), read_csv(path)
        assert [name for name in read if name != "violation"] == [*RUN_COLUMNS, *columns]
        for name in (name for name in columns if columns[name] is not str):
            np.testing.assert_array_equal(read[name], [float(r[name] or "nan") for r in written])
    # A fact that the engine named otherwise than the format would leave its column empty.
    (batch, *_) = (runs for path in Path("out").rglob("*.npz") if "facts" in (runs := stored(path)))
    assert batch["facts"].names == tuple(COLUMNS["loops"])


def stored(path):
    with np.load(path) as archive:
        return {name: field[0] for name, field in archive["runs"].dtype.fields.items()}


def test_floats_are_read_to_the_last_bit(here):
    values = np.random.default_rng(0).integers(2**63, size=5000).view(float).tolist()
    values += [5e-324, 1.7976931348623157e308, np.inf, -np.inf, 0.1 + 0.2]
    with Path("points.csv").open("w", newline="") as file:
        header = [*RUN_COLUMNS, *COLUMNS["points"]]
        csv.writer(file).writerows([header, *(["A", "f", 1, 1, "x", value] for value in values)])
    np.testing.assert_array_equal(read_csv(Path("points.csv"))["value"], values)


@pytest.fixture
def study(run_inline):
    run_inline(SIZES | {"algorithms": ["woa", "de"], "functions": ["sphere", "schwefel_2_26"]})
    return Path("out", "runs.csv")


def test_a_bom_and_windows_line_ends_change_nothing(study):
    before = read_results([study]).runs
    study.write_bytes(b"\xef\xbb\xbf" + study.read_bytes().replace(b"\n", b"\r\n"))
    assert read_results([study]).runs.equals(before)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (",best,", ",Best,", "no column best"),
        (",", ";", "no column algorithm"),
        ("DE,sphere,3,2", "DE,sphere,3,Mean", "Mean"),
        ("DE,sphere,3,2", "DE,sphere,3,2,2", "line 5"),
        ("DE,sphere,3,2", "Total,,3,2", "row 5 lacks its algorithm or its function"),
    ],
)
def test_a_changed_runs_csv_is_refused_and_not_guessed_at(study, old, new, reason):
    study.write_text(study.read_text().replace(old, new))
    with pytest.raises(whalebench.InputError, match=rf"runs\.csv: .*{reason}.*Run the study again"):
        whalebench.report("out")


@pytest.mark.parametrize("kind", ["runs", "curves", "points", "constraints"])
def test_a_csv_that_was_cut_short_is_never_taken_for_whole(run_inline, kind):
    config = SIZES | {"algorithms": "woa", "functions": ["sphere", "spring"]}
    run_inline(config)
    path = Path("out", f"{kind}.csv")
    whole = path.read_bytes()
    last_line = whole.rindex(b"\n", 0, -1) + 1
    for end in range(last_line + 1, len(whole)):
        path.write_bytes(whole[:end])
        with pytest.raises(whalebench.InputError, match="stops within a line"):
            read_csv(path)

    path.write_bytes(whole[:last_line])
    words = "1 of 4 runs missing" if kind == "runs" else f"{path} is shorter than it was written"
    assert words in " ".join(whalebench.report("out", figures=False).warnings)
    assert run_inline(config).computed() == []
    assert path.read_bytes() == whole and not read_results([Path("out")]).warnings


def test_a_csv_made_elsewhere_need_not_end_its_last_line(here):
    Path("curves.csv").write_text(",".join([*RUN_COLUMNS, *COLUMNS["curves"]]) + "\nA,f,2,1,0,5,7")
    assert read_csv(Path("curves.csv"))["best"].tolist() == [7]


def test_convert_filters_our_own_rows_after_reading_them(study):
    options = "--where", "Algorithm=de", "--where", "run=2", "--column", "best=error"
    assert invoke("convert", "out", "--out", "tidy.csv", *options).exit_code == 0
    wanted = [row["error"] for row in rows("out") if (row["algorithm"], row["run"]) == ("DE", "2")]
    assert [row["best"] for row in rows(".", "tidy.csv")] == wanted


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--where", "colour=red"), "no such column as 'colour'"),
        (("--where", "algorithm=GWO"), "no runs of that choice"),
        (("--column", "best=status"), "status in out is text"),
        (("--axes", "run,algorithm"), "is a study"),
    ],
)
def test_an_option_that_does_not_fit_our_own_folder_is_refused(study, options, message):
    assert message in invoke("convert", "out", "--out", "tidy.csv", *options).output
    assert not Path("tidy.csv").exists()
