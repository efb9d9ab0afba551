"""Spares the command half of python-flint, whose import is a fifth of a small job. The rest is loaded on demand."""

import sys
from importlib import import_module, util
from threading import RLock

# Its modules import each other in circles, so that only some sequences work. Other versions are imported as usual.
_TRIED = b'__version__ = "0.9.'
_HOMES = {name: name for name in ("fmpz", "fmpq", "nmod", "nmod_poly", "fmpq_mpoly")} | {"fmpq_mpoly_ctx": "fmpq_mpoly"}


def install() -> None:
    """For a process that is ours alone."""
    spec = None if "flint" in sys.modules else util.find_spec("flint")
    if not spec or not spec.loader or not spec.origin or not spec.origin.endswith(".py"):
        return
    with open(spec.origin, "rb") as file:
        if _TRIED not in file.read():
            return
    package, lock, loaders = util.module_from_spec(spec), RLock(), [spec.loader]

    def the_rest(name: str) -> object:
        with lock:
            if loaders:
                loaders.pop().exec_module(package)
        if name not in vars(package):
            raise AttributeError(f"module 'flint' has no attribute {name!r}")
        return vars(package)[name]

    sys.modules["flint"] = package
    import_module("flint.pyflint")
    vars(package).update({name: getattr(import_module(f"flint.types.{home}"), name) for name, home in _HOMES.items()})
    vars(package)["__getattr__"] = the_rest
