import subprocess
import sys
from zipfile import ZipFile

import pytest

from tests.outside import ROOT
from tests.processes import Installation, wait_for


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo, run from the wheel's contents and outside the checkout."""
    folder = tmp_path_factory.mktemp("demo")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    ZipFile(next(folder.glob("*.whl"))).extractall(folder / "wheel")
    # The demo must not open a real plant's database, and this one does not exist.
    plant = Installation(folder, PYTHONPATH=str(folder / "wheel"), DATABASE_URL=f"sqlite:///{folder}/absent/real.db")
    with plant.serving("demo") as server:
        plant.url = server.url
        wait_for(lambda: "data is in" in plant.log.read_text(), "the rest of the data")
        yield plant
    assert "Traceback" not in plant.log.read_text()
