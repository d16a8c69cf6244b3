"""The public names, and where each lives."""

from ._files.stored import load, save
from ._files.study import read_study
from ._fitting.fit import fit
from ._fitting.learning.learn import learn
from ._fitting.learning.plan import plan
from ._fitting.project import project
from ._fitting.surrogate import Surrogate
from ._polynomials.basis import Basis
from ._polynomials.laws import gauss_rule
from ._selection.design import Design
from ._selection.subsample import subsample
from ._support.messages import FitWarning

__all__ = [
    "Basis",
    "Design",
    "FitWarning",
    "Surrogate",
    "fit",
    "gauss_rule",
    "learn",
    "load",
    "plan",
    "project",
    "read_study",
    "save",
    "subsample",
]
