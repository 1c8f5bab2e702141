"""Programs and data that a developer's machine may lack. CI has them all."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or unavailable(f"{names[0]} is not installed")


def reference_data(name):
    """A path in the folder of third-party and reference data that may sit beside the checkout."""
    path = ROOT.parent / "shared" / name
    return path if path.exists() else unavailable(f"the reference data {name} is not beside the checkout")
