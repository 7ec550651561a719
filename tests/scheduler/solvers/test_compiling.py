"""Compiled code is kept on disk, and no time limit counts the wait for it."""

import time

import numba
import numpy as np
import pytest

from scheduler.highs import Deadline
from scheduler.solvers.lr.compiling import Entry


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a small function as a new process would. Returns what progress heard."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def load(progress=None):
        def double(values):
            values[0] *= 2

        heard, values = [], np.array([21.0])
        Entry(double).loaded((np.zeros(1),), progress or heard.append)(values)
        assert values[0] == 42
        return [message.split()[0] for message in heard]

    return load


def test_only_the_first_load_compiles_and_says_so(load):
    assert [load(), load()] == [["Compiling"], []]


def test_no_time_limit_counts_compilation(load):
    deadline = Deadline(0.5)
    load(lambda _: time.sleep(0.6))
    assert not deadline.passed()
    time.sleep(0.5)
    assert deadline.passed()


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_cache_is_replaced(load, tmp_path, files, kept):
    load()
    [path] = tmp_path.rglob(files)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert [load(), load()] == [["Compiling"], []]


@pytest.mark.parametrize("step", ["TemporaryFile", "replace"])
def test_with_nowhere_to_keep_it_the_code_still_runs_and_a_warning_says_what_to_do(
    load, monkeypatch, caplog, step
):
    """No folder can be written at all, or the disk fills up."""

    def refuse(*_, **__):
        raise OSError("Read-only file system")

    monkeypatch.setattr(f"tempfile.{step}" if step == "TemporaryFile" else f"os.{step}", refuse)
    assert load() == ["Compiling"]
    assert "NUMBA_CACHE_DIR" in caplog.text
