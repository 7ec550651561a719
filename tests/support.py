"""Helpers that tests of every package use."""

import os
from pathlib import Path

import psutil
import pytest

CASES = Path(__file__).parent / "cases"
# Days that release 1.0.0 got wrong, with answers worked out by arithmetic.
CORRECTED = Path(__file__).parent / "corrected_cases"


def require(present, reason):
    """Skip on a user's machine, but fail in CI, where nothing may be missing."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def reference_data(name):
    """A file of the reference data set, which is not part of this repository."""
    folder = os.environ.get("SEMWEB_REFERENCE_DIR")
    require(folder, "SEMWEB_REFERENCE_DIR does not name the reference data")
    return Path(folder) / "data" / name


def has_ended(process):
    """An orphan stays a zombie where nothing reaps it, as in many containers."""
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
