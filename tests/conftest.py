import pytest

from tests.helpers import InlinePool
from whalebench.config.load import load_study
from whalebench.runner.running import run_study


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty current folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run_inline(here):
    """Run a config without worker processes, and return the pool that saw its batches."""

    def run(config, out="out", workers=1):
        pool = InlinePool(workers)
        run_study(load_study(config), here / out, pool, quiet=True)
        return pool

    return run
