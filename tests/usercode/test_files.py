"""What works when the user runs the file must work in a worker."""

import multiprocessing
import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import whalebench
from tests.helpers import rows, shell, write
from whalebench.usercode.loading import UserFiles
from whalebench.usercode.objective import PackedFunction
from whalebench.usercode.seeding import seeded

POOLED = """
import multiprocessing
from helper import square

def start(level):
    global LEVEL
    LEVEL = level

def simulate(value):
    return square(value) + LEVEL

def f(x, method):
    with multiprocessing.get_context(method).Pool(1, start, (10,)) as pool:
        return [pool.map_async(simulate, [3]).get(60)[0]] * len(x)
"""
METHODS = sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})


def fetch(name="mine.py:f"):
    return UserFiles(Path.cwd()).fetch(name)[1]


def in_worker(code):
    with seeded(1):
        return PackedFunction(pickle.loads(pickle.dumps(code)))(np.zeros(1))


def test_a_process_pool_finds_the_files_functions(here):
    write("project/helper.py", "def square(x): return x * x")
    write("project/my-model.py", POOLED)
    entry = "{name: 'project/my-model.py:f', bounds: [[0, 1]], vectorized: true, label: %s, args: {method: %s}}"  # noqa: E501
    functions = ", ".join(entry % (method, method) for method in METHODS)
    write("a.yaml", f"runs: 1\nevaluations: 30\nalgorithms: woa\nfunctions: [{functions}]")
    result = shell("run", "a.yaml", "--workers", 1)
    assert [row["best"] for row in rows("results/a")] == ["19.0"] * len(METHODS), result.stdout


def test_a_process_pool_finds_a_scripts_functions(here):
    write("helper.py", "def square(x): return x * x")
    write(
        "script.py",
        POOLED
        + f"""
if __name__ == "__main__":
    import whalebench
    entry = dict(name=f, bounds=[[0, 1]], vectorized=True)
    functions = [entry | dict(label=m, args=dict(method=m)) for m in {METHODS}]
    config = dict(runs=1, evaluations=30, algorithms="woa", functions=functions)
    print(whalebench.run(config, workers=1, quiet=True).runs["best"].tolist())
""",
    )
    result = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert result.stdout == f"{[19.0] * len(METHODS)}\n", result.stderr


@pytest.mark.parametrize(
    "text",
    [
        "import json\njson.LEVEL = 7\ndef f(x): return json.LEVEL",
        "import json\njson.LEVEL = LEVEL = 7\ndef f(x): return eval('LEVEL')",
        "import json, numpy as np\njson.LEVEL = 1\nnp.seterr(divide='raise')\n"
        "def f(x):\n try: return 1 / x\n except FloatingPointError: return 7",
    ],
)
def test_what_the_file_sets_up_is_there(here, text, monkeypatch):
    monkeypatch.setattr("json.LEVEL", None, raising=False)
    write("mine.py", text)
    code, errors = fetch(), np.geterr()
    del sys.modules["json"].LEVEL
    assert in_worker(code) == 7
    assert np.geterr() == errors


def test_a_function_passed_from_a_module_has_its_setting_up_tracked(here, monkeypatch):
    monkeypatch.setattr("json.LEVEL", None, raising=False)
    monkeypatch.syspath_prepend(here)
    text = "import json\njson.LEVEL = {}\ndef f(x): return json.LEVEL"
    write("passed.py", text.format(7))
    f = __import__("passed").f
    try:
        code = fetch(f)
        sys.modules["json"].LEVEL = None
        assert in_worker(code) == 7
        write("passed.py", text.format(80))
        assert fetch(f).digest != code.digest
    finally:
        del sys.modules["passed"]


@pytest.mark.parametrize(
    "body",
    [
        "import helper; return helper.level()",
        "from helper import level; return level()",
        "from parts import deep; return deep.LEVEL",
        "import parts.deep; return parts.deep.LEVEL",
        "return __import__('importlib').import_module('hel' + 'per').level()",
    ],
)
def test_a_neighbour_may_be_imported_late_and_its_edits_count(here, body, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    write("project/helper.py", "def level():\n    from parts.deep import LEVEL\n    return LEVEL")
    write("project/mine.py", f"def f(x): {body}")
    path, digests = list(sys.path), set()
    for level in (1, 2):
        write("project/parts/deep.py", f"LEVEL = {level}")
        code = fetch("project/mine.py:f")
        assert in_worker(code) == level
        assert fetch("project/mine.py:f").digest == code.digest
        digests.add(code.digest)
    assert len(digests) == 2
    assert (sys.path, sys.dont_write_bytecode) == (path, False)
    assert not {"helper", "parts", "parts.deep"} & sys.modules.keys()


@pytest.mark.parametrize("change", [shutil.rmtree, lambda _: write("p/helper.py", "LEVEL = 2")])
def test_a_worker_without_the_same_files_takes_the_copy(here, change):
    write("p/helper.py", "LEVEL = 1")
    write("p/mine.py", "def f(x):\n    import helper\n    return helper.LEVEL")
    code = fetch("p/mine.py:f")
    change("p")
    assert in_worker(code) == 1


def test_a_worker_that_needs_the_file_says_so(here):
    write("mine.py", "import threading\nLOCK = threading.Lock()\ndef f(x): return LOCK")
    code = fetch()
    Path("mine.py").unlink()
    with pytest.raises(RuntimeError, match=re.escape(f"needs {here / 'mine.py'}")):
        in_worker(code)


def test_data_drawn_at_the_top_is_the_same_in_every_worker(here):
    write("mine.py", "import os\nDATA = os.urandom(16)\ndef f(x): return DATA")
    function, code = UserFiles(here).fetch("mine.py:f")
    assert in_worker(code) == function(None)


def test_two_folders_keep_their_own_neighbours(here):
    for folder in "ab":
        write(f"{folder}/utils.py", f"NAME = {folder!r}")
        write(f"{folder}/mine.py", "def f(x):\n    import utils\n    return utils.NAME")
    a, b = (pickle.loads(pickle.dumps(fetch(f"{folder}/mine.py:f"))) for folder in "ab")
    with seeded(1):
        algorithm = a.open()
        assert [b.call(None), algorithm(None), a.call(None), b.call(None)] == list("baab")
    assert "utils" not in sys.modules


@pytest.mark.parametrize("module", ["Kit.solution", "solution", "..solution"])
def test_a_file_within_a_project_imports_from_its_root(here, module):
    write("repo/Kit/solution.py", "LEVEL = 7")
    write("repo/Kit/optimizers/mine.py", f"from {module} import LEVEL\ndef f(x): return LEVEL")
    assert in_worker(fetch("repo/Kit/optimizers/mine.py:f")) == 7


def test_a_file_prints_once_as_it_loads(here, capsys):
    top = "import sys\nOUT = sys.stdout\nprint('top')\n"
    write("mine.py", top + "def f(x): print('call', file=eval('OUT'))")
    in_worker(fetch())
    assert capsys.readouterr().out == "top\ncall\n"


CACHED = """
    import numba

    @numba.njit(cache=True)
    def loss(x):
        return x[0] + 2

    def late(x):
        return numba.njit(cache=True)(loss.py_func)(x)

    loss((0.0,))
"""


def test_a_study_leaves_the_files_own_numba_cache_alone(here, monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(here / "ours"))
    write("model.py", CACHED)
    own = {"name": "model.py:late", "bounds": [[0, 1]]}
    study = {"runs": 1, "evaluations": 2, "population": 2, "algorithms": "woa", "functions": own}
    assert not whalebench.run(study, workers=1, quiet=True).failed
    assert "NUMBA_CACHE_DIR" not in os.environ and not sys.modules["numba"].config.CACHE_DIR
    assert [path.parts[0] for path in Path().rglob("*.nbc")] == ["ours"] * 2
