"""What a child process tells its worker when an attempt ends."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    """How an attempt ended. With `retry`, the cause may have passed by the next one."""

    error: str = ""
    errored: bool = False
    retry: bool = False
