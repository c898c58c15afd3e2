"""Design a supersonic nozzle by the method of characteristics, and verify it by CFD.

>>> import throatline
>>> result = throatline.run("rao-1958", "results")
>>> result.passed, result.design.performance.thrust
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from throatline.hidden import require_own_packages

if TYPE_CHECKING:
    from gasdynamics import InputError
    from throatline.calls import design, load, run
    from throatline.result import Result

__all__ = ["InputError", "Result", "design", "load", "run"]
_HOMES = {"InputError": "gasdynamics", "Result": "throatline.result"}


def __getattr__(name: str) -> Any:
    """On first use, since the command line is in this package too and must start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'throatline' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "throatline.calls")), name)


def __dir__() -> list[str]:
    return __all__


require_own_packages()
