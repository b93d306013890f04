"""The readings of one source, joined into one table."""

import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from whalebench.analysis.keys import CASE
from whalebench.errors import InputError
from whalebench.reporting.inputs.layouts import ioh
from whalebench.reporting.inputs.layouts.summary import STATISTICS
from whalebench.reporting.inputs.reading import Reading
from whalebench.reporting.inputs.runs import numbered, place, runs_table


def joined_runs(readings: Sequence[Reading]) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The runs and their curves, whose `run` is a place in the runs."""
    tables, curves, start = [], [], 0
    for reading in readings:
        if reading.runs is not None:
            tables.append(reading.runs)
            if reading.curves is not None:
                curves.append(reading.curves.assign(run=reading.curves["run"] + start))
            start += len(reading.runs)
    runs = pd.concat(tables, ignore_index=True) if tables else runs_table(0)
    # IOHprofiler starts a new folder whenever an experiment goes on.
    if all(reading.layout == ioh.LAYOUT for reading in readings):
        runs["run"] = numbered(runs)
    return _respelled(runs), pd.concat(curves, ignore_index=True) if curves else None


def joined_means(readings: Sequence[Reading]) -> pd.DataFrame:
    """A row for each case that has a mean. Its statistics may come from several sheets."""
    tables = [reading.printed for reading in readings if reading.printed is not None]
    cases: dict[tuple[str, str, int], dict[str, tuple[str, str]]] = {}
    printed = pd.concat(tables, ignore_index=True) if tables else None
    rows = [] if printed is None else _respelled(printed).to_dict("records")
    for row in rows:
        case = cases.setdefault((row["algorithm"], row["function"], row["dimension"]), {})
        text, first = case.setdefault(row["statistic"], (row["text"], row["place"]))
        if float(text) != float(row["text"]):
            raise InputError(
                f"{row['place']}: the {row['statistic']} of {row['algorithm']} on "
                f"{row['function']} is {row['text']}, but {text} in {first}. Give each its own "
                "label or dimension. whalebench convert can choose rows with --where, or name "
                "the dimension's column with --column dimension=HEADER."
            )
    means = []
    for key, found in cases.items():
        texts = {name: text for name, (text, _) in found.items()}
        if "mean" in found:
            numbers = (float(texts.get(name, "nan")) for name in STATISTICS)
            means.append([*key, *numbers, texts["mean"], texts.get("std", ""), found["mean"][1]])
    columns = [*CASE, *STATISTICS, "printed_mean", "printed_std", "place"]
    types = {"dimension": int} | dict.fromkeys(STATISTICS, float)
    return pd.DataFrame(means, columns=columns).astype(types)


def _respelled(rows: pd.DataFrame) -> pd.DataFrame:
    """People type one label in several ways. The commonest stands for them all.

    Labels that were meant to differ are not merged in silence: their runs collide.
    """
    for column in ("algorithm", "function"):
        labels = rows[column].value_counts(sort=False).sort_values(ascending=False, kind="stable")
        commonest: dict[str, str] = {}
        spellings = {label: commonest.setdefault(_fold(label), label) for label in labels.index}
        if len(commonest) < len(spellings):
            respelled = rows.assign(**{column: rows[column].map(spellings)})
            _refuse_collision(rows, respelled, column)
            rows = respelled
    return rows


def _fold(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


def _refuse_collision(rows: pd.DataFrame, respelled: pd.DataFrame, column: str) -> None:
    key = [*CASE, "run" if "run" in rows else "statistic"]
    collides = respelled.duplicated(key) & ~rows.duplicated(key)
    if not collides.any():
        return
    second = int(collides.argmax())
    runs = respelled.groupby(key, sort=False).ngroup().to_numpy()
    one, other = rows.iloc[int(np.argmax(runs == runs[second]))], rows.iloc[second]
    places = [place(one), place(other)]
    how = "case" if one[column].casefold() == other[column].casefold() else "case and punctuation"
    raise InputError(
        f"{places[1]}: {other[column]!r} and {one[column]!r} ({places[0]}) count as one label, "
        f"because they differ only in {how}, so this is a duplicate. Give the {column}s "
        "different labels."
    )
