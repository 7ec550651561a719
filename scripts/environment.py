"""Makes .venv, and installs again only when the pins change. Needs nothing but Python."""

import os
import platform
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
PROGRAMS = CHECKOUT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / ("python.exe" if os.name == "nt" else "python"))
RUNNING, TESTING = Path("requirements.txt"), Path("tests/requirements.txt")
POSTGRESQL = Path("scripts/requirements-postgresql.txt")
_VENV = CHECKOUT / ".venv"
_INSTALLED, _UNFINISHED = _VENV / "installed.txt", _VENV / "unfinished"
_IDENTITY = "import pip, sys, sysconfig; print(sys.version_info[:2], sysconfig.get_platform())"
WHERE_IT_RUNS = (
    "semweb's libraries come ready built for Python 3.11 to 3.14 on Linux, on Windows and on a Mac "
    "with Apple silicon, and for 3.12 to 3.14 on Windows for ARM. On an Intel Mac, use Python 3.11 "
    "to 3.13 and `pip install --only-binary :all: .`, which takes an earlier Numba."
)


def prepare(*pins: Path) -> None:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036  This is where an older one is told.
        sys.exit(f"This Python is too old. {WHERE_IT_RUNS}")
    os.chdir(CHECKOUT)
    if _UNFINISHED.exists() or not _is_of_this_python():
        venv.create(_VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    wanted = {line for path in pins for line in path.read_text(encoding="utf-8").split()}
    known = set(_INSTALLED.read_text(encoding="utf-8").split()) if _INSTALLED.exists() else set()
    if wanted - known:
        print("Installing semweb's libraries, which takes a few minutes once.", file=sys.stderr)
        _UNFINISHED.touch()
        _install(pins)
        names = {line.partition("==")[0] for line in wanted}
        kept = {line for line in known if line.partition("==")[0] not in names}
        _INSTALLED.write_text("\n".join(sorted(kept | wanted)), encoding="utf-8")
        _UNFINISHED.unlink()
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"


def _is_of_this_python() -> bool:
    try:
        said = subprocess.run([PYTHON, "-c", _IDENTITY], capture_output=True, text=True).stdout
    except OSError:
        return False
    return said.strip() == f"{sys.version_info[:2]} {sysconfig.get_platform()}"


def _install(pins: tuple[Path, ...]) -> None:
    """From wheels alone: compiling Numba takes an hour, and usually fails."""
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--only-binary", ":all:"]
    files = [word for path in pins for word in ("--requirement", str(path))]
    done = subprocess.run([*pip, *files], stderr=subprocess.PIPE, text=True, errors="replace")
    if done.returncode:
        this = f"This is Python {platform.python_version()} on {sysconfig.get_platform()}."
        is_missing = "No matching distribution" in done.stderr and "Retrying" not in done.stderr
        why = f"{this} {WHERE_IT_RUNS}" if is_missing else "Run this again to start afresh."
        sys.exit(f"{done.stderr}\nThe libraries could not be installed. {why}")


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
    prepare(RUNNING, POSTGRESQL, TESTING)
