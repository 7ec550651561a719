import os
import subprocess
import sys

from tests.support import CASES

SOLVE = """
import os, sys
from semweb.cli import main
assert "numpy" not in sys.modules  # It reads the setting as it loads.
main(["solve", sys.argv[1], "--json"])
print(os.environ["OPENBLAS_NUM_THREADS"])
"""


def test_a_command_keeps_numpy_to_one_thread():
    env = {name: text for name, text in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    command = [sys.executable, "-c", SOLVE, CASES / "merit_order.json"]
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "1"
