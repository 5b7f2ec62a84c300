import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

import radioclim
from support import BOX

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """No test, and no process that one starts, may address a real service or the user's cache."""
    folder = tempfile.TemporaryDirectory(prefix="radioclim-tests-")
    config.add_cleanup(folder.cleanup)
    Path(folder.name, "mirror").mkdir()
    os.environ["RADIOCLIM_MIRROR"] = str(Path(folder.name, "mirror"))
    os.environ["RADIOCLIM_CACHE"] = str(Path(folder.name, "cache"))
    os.environ["no_proxy"] = "127.0.0.1"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference tables and outside data, which is not part of the repository."""
    folder = os.environ.get("RADIOCLIM_SHARED")
    if not folder or not Path(folder).is_dir():
        pytest.skip("RADIOCLIM_SHARED does not name the folder of outside data")
    return Path(folder)


@pytest.fixture(scope="session")
def outside(shared):
    return shared / "data" / "outside"


@pytest.fixture(scope="session")
def inputs():
    return Path(__file__).parents[1] / "inputs"


@pytest.fixture(scope="session")
def workflows():
    return Path(__file__).parents[1] / "workflows"


@pytest.fixture(scope="session")
def lithuania(workflows, tmp_path_factory):
    """The example's output folder. Tests must not change it."""
    return radioclim.build(
        workflows / "lithuania.toml", tmp_path_factory.mktemp("lithuania")
    ).folder


@pytest.fixture(scope="session")
def grid():
    return radioclim.make_grid(BOX, resolution_m=5000)
