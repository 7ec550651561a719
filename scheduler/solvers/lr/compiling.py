"""How the dynamic programme is compiled by Numba."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """For code that only other compiled code calls."""
    return cast(_Function, _jit(function))


def inner(function: _Function) -> _Function:
    """For such code that makes no array: counting references to arguments would double its time."""
    return cast(_Function, _jit(function, _nrt=False))


def entry(function: _Function) -> _Function:
    """For code that Python calls. It is kept on disk, together with all that it calls."""
    # Numba would notice a change to the function's own file only.
    called = (Path(__file__).with_name(name).read_bytes() for name in ("curves.py", "spells.py"))
    function.__qualname__ += f"_{zlib.crc32(b''.join(called)):x}"
    dispatcher = numba.njit(error_model="numpy", no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError):  # No folder can be written, so each process compiles for itself.
        dispatcher.enable_caching()
    return cast(_Function, dispatcher)


def _jit(function: _Function, **options: bool) -> object:
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", **unwrapped, **options)(function)
