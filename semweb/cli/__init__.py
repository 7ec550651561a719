"""The `semweb` command. Each subcommand is a module here, imported only when it runs."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from semweb.cli import interrupts

# A command's module has `add_arguments(parser)` and `run(args)`, which returns the exit status.
COMMANDS: dict[str, str] = {
    "solve": "Schedule and price one trading day.",
    "events": "Find the price events in published price histories.",
    "explain": "Say why published prices were what they were.",
    "attribute": "Trace published uplift to the units that caused it.",
    "monitor": "Give a period's figures and cost, and try a cap or floor on its prices.",
    "screen": "Show a day's residual supply, and the units that changed most.",
    "auction": "Cross an auction's curves, shift its supply, and say who sold.",
    "investigate": "Prove why a day's schedule used slack.",
    "imbalance": "Work out I-SEM imbalance prices from accepted bids and offers.",
    "mio": "Dispatch and price a day in five-minute intervals, with look-ahead.",
    "fetch": "Download SEMO's prices, stacks and offers.",
    "load": "Store days, price histories and imbalance reports.",
    "replay": "Check an investigation's evidence zip by solving it again.",
    "serve": "Start the dashboard and a worker.",
    "worker": "Run queued work.",
    "backup": "Write the whole database to a zip, while it is in use.",
    "restore": "Load a backup into SQLite or PostgreSQL.",
    "link": "Print a one-time sign-in link for a user.",
    "report": "Write the annual parameter report from stored days.",
    "paper": "Write the paper on a stored investigation, proposal, query, report or note.",
    "recalculate": "Decide whether a corrected input re-prices a day.",
    "django": "Run one of Django's own commands, such as check --deploy.",
}


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Not every console can show Oileán.
    # NumPy's idle threads spin, which halves the speed of two solves on two cores. Our arrays are
    # too small to gain from them. Workers' processes inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None and words[:1] != ["django"]:  # Django's shell has its own use for Ctrl-C.
        interrupts.end_soon_after_ctrl_c()
    if argv is None and words[:1] in (["solve"], ["investigate"]):
        # Searching the libraries' objects for garbage, as they load and at the end, finds none.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        return _run(words)
    except KeyboardInterrupt:
        return interrupts.STATUS
    except Exception:
        if interrupts.pressed.is_set():  # A library that was loading made it another error.
            return interrupts.STATUS
        raise


def _run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="semweb", description="Investigate price events in the Single Electricity Market."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(words)

    from scheduler.errors import InputError
    from semweb.cli.patterns import expand_patterns

    try:
        expand_patterns(args)
        return int(args.run(args))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except BrokenPipeError:  # Whoever was reading, such as `head`, has enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
