"""Polynomial chaos surrogates of a costly model, from few runs.

Describe the inputs with a `Basis`, choose the runs with `subsample`, and `fit` a `Surrogate` to
their results. The names in `__all__` are the public interface. Whatever starts with an underscore
is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from ._public import *  # noqa: F403
else:
    # The names load on first use, so that `esquad --help` does not wait for NumPy and SciPy.
    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            public = import_module("._public", __name__)
            if name in (*public.__all__, "__all__"):
                return getattr(public, name)
        raise AttributeError(f"module 'esquad' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
