import shutil

import pytest


@pytest.fixture
def octave(here):
    if not (shutil.which("octave-cli") or shutil.which("octave")):
        pytest.skip("needs GNU Octave")
