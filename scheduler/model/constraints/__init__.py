"""The day's rules stated in Pyomo, one module per family, and compiled to a matrix."""

import sys
from importlib import import_module
from types import ModuleType


def _import_pyomo() -> None:
    """Pyomo imports parts of SciPy that it does not use here, which doubles the time to start.

    While it loads, each has a stand-in that imports the real one when first asked for a name.
    """

    class StandIn(ModuleType):
        def __getattr__(self, name: str) -> object:
            if name.startswith("__"):
                raise AttributeError(name)
            return getattr(import_module(self.__name__), name)

    import_module("scipy.sparse")
    unused = {"scipy.stats", "scipy.integrate", "scipy.spatial"} - sys.modules.keys()
    sys.modules.update({name: StandIn(name) for name in unused})
    try:
        import_module("pyomo.common.dependencies")
    finally:
        for name in unused:
            # Pyomo also offers them under its own name.
            sys.modules[f"pyomo.common.dependencies.{name}"] = sys.modules.pop(name)


_import_pyomo()
