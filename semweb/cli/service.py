"""What `serve` and `worker` share."""

import argparse
import signal
from types import FrameType


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)


def add_processes_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--processes",
        type=positive,
        default=1,
        metavar="N",
        help="jobs to run at once, beside one kept for interactive work (default: 1)",
    )


def stop_on_signals() -> None:
    """Ctrl-C and a service manager's stop both raise KeyboardInterrupt, once."""
    names = [name for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]

    def stop(number: int, frame: FrameType | None) -> None:
        for name in names:
            # A second signal ends this process at once, and its children follow.
            signal.signal(getattr(signal, name), signal.SIG_DFL)
        raise KeyboardInterrupt

    for name in names:
        signal.signal(getattr(signal, name), stop)
