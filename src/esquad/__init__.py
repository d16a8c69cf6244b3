"""Polynomial chaos surrogates from a few points of a tensor Gauss grid.

The names in `__all__` are the public interface. Whatever starts with an underscore is private.
"""

from ._basis import Basis
from ._design import Design
from ._fit import fit
from ._marginals import gauss_rule
from ._project import project
from ._subsample import subsample
from ._surrogate import Surrogate

__all__ = ["Basis", "Design", "Surrogate", "fit", "gauss_rule", "project", "subsample"]
__version__ = "0.1.0"
