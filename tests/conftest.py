import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from overhaul.cli.app import main

# The workers already fill the cores, and BLAS threads would only spin against them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
SLOWEST_FOLDERS = ("web", "release", "optimization", "run", "simulation", "life")


def pytest_collection_modifyitems(items):
    """The slowest go first, so that no worker is left alone with one at the end."""
    order = {name: at for at, name in enumerate(SLOWEST_FOLDERS)}
    items.sort(key=lambda item: order.get(item.path.parent.name, len(order)))


@pytest.fixture(scope="session")
def outside_data():
    """The folder of logs, life data and fault trees made by others."""
    folder = os.environ.get("OVERHAUL_TEST_DATA")
    if not folder:
        pytest.skip("OVERHAUL_TEST_DATA does not name the folder of outside data")
    return Path(folder)


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process. An unhandled exception fails the test."""

    def invoke(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return invoke


@pytest.fixture
def write_study(tmp_path):
    """Write YAML, indented as the test likes, as a study file of format 1."""
    from textwrap import dedent

    def write(text, name="study.yaml"):
        path = tmp_path / name
        path.write_text("format: 1\n" + dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write
