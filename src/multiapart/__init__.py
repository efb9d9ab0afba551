"""Multivariate partial fractions without spurious poles, by the method of Heller and von Manteuffel."""

from multiapart._version import VERSION
from multiapart.api import apart
from multiapart.basis import Basis
from multiapart.decomposition import Decomposition, Term
from multiapart.errors import CheckError, Error, InputError, Note, RunError

__all__ = ["Basis", "CheckError", "Decomposition", "Error", "InputError", "Note", "RunError", "Term", "apart"]
__version__ = VERSION
