import os

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Tests run side by side, one a core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True, scope="session")
def _own_home(tmp_path_factory):
    """A developer's own stock sizes must not change what the tests see."""
    os.environ["COUNTERPOISE_HOME"] = str(tmp_path_factory.mktemp("home"))
