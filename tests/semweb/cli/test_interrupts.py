"""Ctrl-C, sent to a real process."""

import os
import signal
import subprocess
import sys
import time

from tests.support import CASES


def test_ctrl_c_ends_a_command_during_compilation_with_no_result(tmp_path):
    command = [sys.executable, "manage.py", "solve", CASES / "merit_order.json", "--solver", "lr"]
    with subprocess.Popen(
        [*command, "--json"],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        assert any(line.startswith("Compiling the solver") for line in process.stderr)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        assert process.communicate() == ("", "")
    assert process.returncode == 130
    assert not list(tmp_path.rglob("*.nbc"))  # It did not wait for the compiler.
