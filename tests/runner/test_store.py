"""No damage to a result folder alters an exported byte, or costs the runs that are still sound."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import whalebench
from tests.helpers import InlinePool, everything, invoke, rows, write
from whalebench.runner.executing import task
from whalebench.runner.storing.export import export
from whalebench.runner.storing.store import Store

STUDY = {"runs": 3, "iterations": 4, "dimensions": 2, "algorithms": "woa", "functions": "sphere"}


def damaged(content):
    """Yield every truncation, and every flip of one bit."""
    yield from (content[:end] for end in range(len(content)))
    for place, byte in enumerate(content):
        for bit in range(8):
            yield content[:place] + bytes([byte ^ 1 << bit]) + content[place + 1 :]


def exported(folder):
    manifest = json.loads(Path(folder, "manifest.json").read_text())
    manifest = export(manifest, Store(Path(folder)), Path(folder), {}, {})
    return [manifest, *(path.read_bytes() for path in sorted(Path(folder).glob("*.csv")))]


def test_no_flip_or_truncation_anywhere_in_a_file_alters_what_is_read(run_inline):
    run_inline(STUDY | {"runs": 1, "iterations": 1})
    (path,) = Path("out").glob("store/*/1.npz")
    store, key, content = Store(Path("out")), path.parent.name, path.read_bytes()

    def read():
        parts = (np.asarray(x) for batch in store.batches(key) for x in vars(batch).values())
        return [(part.dtype, part.shape, part.tobytes()) for part in parts]

    before, harmless = exported("out"), []
    whole = read()
    with path.open("rb+", buffering=0) as file:
        for version in damaged(content):
            file.seek(0), file.write(version), file.truncate()
            if found := read():
                assert found == whole
                harmless.append(version)
    # Such flips lie in the archive's dates and the like.
    assert 0 < len(harmless) < 2 * len(content)
    for version in harmless[::200]:
        path.write_bytes(version)
        assert exported("out") == before


@pytest.mark.parametrize("place", ["shape", "length"])
def test_a_header_that_promises_less_of_a_large_array_is_noticed(run_inline, place):
    """A checksum is verified at the end of its member, which NumPy reads only if it is small."""
    study = STUDY | {"runs": 30, "iterations": 100, "population": 5}
    run_inline(study)
    before, (path,) = everything("out"), Path("out").glob("store/*/1.npz")
    content = bytearray(path.read_bytes())
    shape = content.index(b"(3030,)")
    content[shape + 1 if place == "shape" else content.rindex(b"\x93NUMPY", 0, shape) + 8] ^= 2
    path.write_bytes(content)
    assert len(run_inline(study).computed()) == 30
    assert everything("out") == before


def test_runs_that_fill_another_batchs_gaps_are_exported_in_order(run_inline):
    run_inline(STUDY | {"runs": 5}, "unbroken")
    (folder,) = Path("unbroken/store").iterdir()
    (whole,) = Store(Path("unbroken")).batches(folder.name)
    for runs in ([1, 4], [2, 5], [3]):
        parts = {x: getattr(whole, x) for x in ("runs", "curves")}
        part = {name: each[np.isin(each["run"], runs)] for name, each in parts.items()}
        Store(Path("out")).save(folder.name, type(whole)(**vars(whole) | part))
    assert run_inline(STUDY | {"runs": 5}).computed() == []
    assert Path("out/curves.csv").read_bytes() == Path("unbroken/curves.csv").read_bytes()


def test_a_file_that_is_lost_while_the_study_runs_is_missed(run_inline, monkeypatch):
    def work_off(pool, backlog):
        yield from usual(pool, backlog)
        next(Path("out").glob("store/*/*.npz")).write_bytes(b"")

    usual = InlinePool.work_off
    monkeypatch.setattr(InlinePool, "work_off", work_off)
    with pytest.raises(whalebench.InputError, match="damaged or removed while the study ran"):
        run_inline(STUDY)


@pytest.mark.parametrize("content", [None, b"", b"\0" * 4096, b'{"format": 1, "na', b"\xff\xd8"])
def test_a_lost_manifest_is_written_again(run_inline, content):
    run_inline(STUDY)
    before, manifest = everything("out"), Path("out/manifest.json")
    manifest.unlink() if content is None else manifest.write_bytes(content)
    advice = "has lost its manifest" if content is None else "run it again"
    assert advice in invoke("report", "out", "--no-figures").output
    assert run_inline(STUDY).computed() == []
    assert everything("out") == before and json.loads(manifest.read_text())["exported"]


def test_a_strangers_manifest_that_is_no_json_is_left_alone(run_inline):
    write("out/manifest.json", "my notes")
    with pytest.raises(whalebench.InputError, match="would be overwritten"):
        run_inline(STUDY)
    assert Path("out/manifest.json").read_text() == "my notes"


def test_every_file_is_flushed_in_full_before_it_is_renamed(run_inline, monkeypatch):
    flushed, renamed, replace = set(), [], Path.replace

    def identity(status):
        return status.st_ino, status.st_size

    def rename(path, target):
        renamed.append(target.suffix)
        flushed.remove(identity(path.stat()))
        return replace(path, target)

    monkeypatch.setattr(os, "fsync", lambda file: flushed.add(identity(os.fstat(file.fileno()))))
    monkeypatch.setattr(Path, "replace", rename)
    run_inline(STUDY)
    assert set(renamed) == {".json", ".npz", ".csv"}


@pytest.mark.parametrize(("first", "is_mixed"), [("AVX512", True), ("", False), (None, False)])
def test_other_vector_instructions_are_warned_of(run_inline, monkeypatch, first, is_mixed):
    with monkeypatch.context() as patch:
        if first is not None:  # Batches of earlier releases do not say which they used.
            patch.setattr(task, "instructions", lambda: first)
        run_inline(STUDY)
    run_inline(STUDY | {"runs": 4})
    warnings = " ".join(whalebench.report("out", figures=False).warnings)
    assert ("with AVX512 (3 runs)" in warnings) == ("more than one" in warnings) == is_mixed


def swapped(first, second):
    """Return a function whose bytecode is the same whichever names it is given."""
    source = f"def cost(x, {first}, {second}):\n    return {first} * (x**2).sum() + {second}"
    exec(source, namespace := {"__name__": "__main__"})
    return namespace["cost"]


def entry(cost, label="f"):
    return {"name": cost, "label": label, "bounds": [[-1, 1]] * 2, "args": {"a": 1.0, "b": 100.0}}


@pytest.mark.parametrize("is_released", [False, True])
def test_swapping_two_parameters_names_reuses_no_run_and_loses_none(run_inline, is_released):
    def runs_and_best(*names):
        pool = run_inline(STUDY | {"functions": entry(swapped(*names))})
        return len(pool.computed()), float(rows("out")[0]["best"]) >= 100

    assert runs_and_best("a", "b") == (3, True)
    if is_released:
        next(Path("out").glob("store/*/signatures.txt")).unlink()
    expected = [(0, True), (3, False), (0, True), (0, False)]
    assert [runs_and_best(*names) for names in ("ab", "ba", "ab", "ba")] == expected


def test_both_versions_can_be_in_one_study(run_inline):
    run_inline(STUDY | {"functions": [entry(swapped(*names), names) for names in ("ab", "ba")]})
    assert [float(row["best"]) >= 100 for row in rows("out")] == [True] * 3 + [False] * 3
