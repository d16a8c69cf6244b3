"""Polynomial chaos surrogates from a few points of a tensor Gauss grid.

The names in `__all__` are the public interface. Whatever starts with an underscore is private.
"""

from ._fitting.fit import fit
from ._fitting.project import project
from ._fitting.surrogate import Surrogate
from ._polynomials.basis import Basis
from ._polynomials.marginals import gauss_rule
from ._selection.design import Design
from ._selection.subsample import subsample

__all__ = ["Basis", "Design", "Surrogate", "fit", "gauss_rule", "project", "subsample"]
__version__ = "0.1.0"
