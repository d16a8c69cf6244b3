"""The intervals on a surrogate's statistics."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

from .sampled import KINDS


@dataclass(frozen=True)
class Intervals:
    """95% intervals, each a pair (low, high). Those of the indices are by the inputs' names."""

    mean: tuple[float, float]
    sobol_first: Mapping[str, tuple[float, float]]
    sobol_total: Mapping[str, tuple[float, float]]
    shapley: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    std: tuple[float, float] | None = field(default=None, kw_only=True)  # None in early files

    def __post_init__(self) -> None:
        """Replaces each mapping by a read-only copy, since the surrogate shares it with users."""
        for name in KINDS:
            object.__setattr__(self, name, _FrozenDict(getattr(self, name)))

    def clipped(self, lower: float, upper: float) -> "Intervals":
        """These intervals for an output with bounds, which its mean cannot pass."""
        return replace(self, mean=(max(self.mean[0], lower), min(self.mean[1], upper)))


class _FrozenDict(dict[str, Any]):
    """A dict that cannot be changed. Unlike a mapping proxy, it can be pickled and made JSON."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        """Stands in for every method that would change the dict."""
        raise TypeError("Intervals cannot be changed. Make a copy with dict().")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles it as one call, since the default would fill it item by item, and be refused."""
        return type(self), (dict(self),)
