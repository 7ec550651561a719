"""How the dynamic programme is compiled by Numba."""

import logging
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from scheduler.settings import Progress
from scheduler.waiting import Errand, clock_stopped

_Function = TypeVar("_Function", bound=Callable[..., object])
_log = logging.getLogger(__name__)
_COMPILING = "Compiling the solver, which an installation does once. The time limit waits for it."


def compiled(function: _Function) -> _Function:
    """For code that only other compiled code calls."""
    return cast(_Function, _jit(function))


def inner(function: _Function) -> _Function:
    """For such code that makes no array: counting references to arguments would double its time."""
    return cast(_Function, _jit(function, _nrt=False))


class Entry:
    """Code that Python calls. It is kept on disk, together with all that it calls."""

    def __init__(self, function: Callable[..., None]) -> None:
        # Numba would notice a change to the function's own file only.
        called = (Path(__file__).with_name(n).read_bytes() for n in ("curves.py", "spells.py"))
        function.__qualname__ += f"_{zlib.crc32(b''.join(called)):x}"
        self._function = function
        self._loaded: Callable[..., None] | None = None

    def loaded(self, example: tuple[Any, ...], progress: Progress) -> Callable[..., None]:
        """The code for arguments like `example`, from the disk or else compiled now."""
        if self._loaded is None:
            errand = Errand()
            notice = _Notice(lambda: errand.call_back(lambda: progress(_COMPILING)))

            def load() -> Callable[..., None]:
                with event.install_listener("numba:compile", notice):
                    code: Callable[..., None] = self._load(example)
                return code

            with clock_stopped():
                self._loaded = errand.wait_for(load)
        return self._loaded

    def _load(self, example: tuple[Any, ...]) -> Any:
        jit = numba.njit(error_model="numpy", no_cfunc_wrapper=True, nogil=True)
        code = jit(self._function)
        try:
            code.enable_caching()
            try:
                code(*example)
            except OSError:
                raise
            except Exception:  # Unpickling a damaged file can raise anything.
                code.recompile()  # This empties the cache.
                code(*example)
        except (OSError, RuntimeError) as error:
            _log.warning(
                "The compiled solver cannot be kept, so every process compiles it again. "
                "Set NUMBA_CACHE_DIR to a folder that can be written. (%s)",
                error,
            )
            if not code.signatures:
                code = jit(self._function)
            code(*example)
        return code


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells of the first compilation to begin."""

    def __init__(self, tell: Callable[[], None]) -> None:
        self._tell: Callable[[], None] | None = tell

    def on_start(self, _: object) -> None:
        tell, self._tell = self._tell, None
        if tell:
            tell()

    def on_end(self, _: object) -> None:
        """Numba requires it."""


def _jit(function: _Function, **options: bool) -> object:
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", **unwrapped, **options)(function)
