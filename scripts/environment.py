"""Makes .venv, and installs again only when the pins change. Needs nothing but Python."""

import os
import subprocess
import sys
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
PROGRAMS = CHECKOUT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / ("python.exe" if os.name == "nt" else "python"))


def prepare() -> None:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036  This is where an older one is told.
        sys.exit("semweb needs Python 3.11 or later.")
    os.chdir(CHECKOUT)
    pins, installed = CHECKOUT / "requirements.txt", CHECKOUT / ".venv" / "installed.txt"
    if not installed.exists() or installed.read_bytes() != pins.read_bytes():
        print("Installing semweb's libraries, which takes a few minutes once.", file=sys.stderr)
        if not Path(PYTHON).exists():
            venv.create(CHECKOUT / ".venv", with_pip=True, symlinks=os.name != "nt")
        call(PYTHON, "-m", "pip", "install", "--quiet", "--requirement", str(pins))
        installed.write_bytes(pins.read_bytes())
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"


def call(*command: str) -> None:
    """Exit as the command did, if it failed."""
    with subprocess.Popen(command) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:  # It got the Ctrl-C too, and is tidying up.
                continue
    if process.returncode:
        sys.exit(process.returncode)


def become(*command: str) -> None:
    """Where the system allows, signals then go straight to the command."""
    if os.name == "nt":
        call(*command)
    else:
        os.execv(command[0], command)


if __name__ == "__main__":
    prepare()
