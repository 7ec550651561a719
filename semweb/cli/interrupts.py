"""Ctrl-C ends a command promptly, whatever the command is doing."""

import os
import signal
import threading
from types import FrameType

STATUS = 130
_TIDYING_SECONDS = 1.0
pressed = threading.Event()


def end_soon_after_ctrl_c() -> None:
    """Nothing stops HiGHS's presolve or Numba's compiler, so the process leaves without them."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        pressed.set()
        leave = threading.Timer(_TIDYING_SECONDS, os._exit, [STATUS])
        leave.daemon = True
        leave.start()
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
