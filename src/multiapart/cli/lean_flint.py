"""Spares the command half of python-flint, whose import is a fifth of a small job. The rest is loaded on demand."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module, util
from threading import RLock
from types import ModuleType

# Its modules import each other in circles, so that only some sequences work. Other versions are imported as usual.
_TRIED = b'__version__ = "0.9.'
_HOMES = {name: name for name in ("fmpz", "fmpq", "nmod", "nmod_poly", "fmpq_mpoly")} | {"fmpq_mpoly_ctx": "fmpq_mpoly"}
CODE_FLAGS = {"CO_OPTIMIZED": 1, "CO_NEWLOCALS": 2, "CO_VARARGS": 4, "CO_VARKEYWORDS": 8}
CODE_FLAGS |= {"CO_GENERATOR": 32, "CO_COROUTINE": 128, "CO_ASYNC_GENERATOR": 512}


@contextmanager
def _without_inspect() -> Iterator[None]:
    """Cython imports that large module only for the flags of code. Whoever asks for more gets the real one."""

    def withdraw() -> None:
        if sys.modules.get("inspect") is stand_in:
            del sys.modules["inspect"]

    def the_real(name: str) -> object:
        withdraw()
        return getattr(import_module("inspect"), name)

    stand_in = ModuleType("inspect")
    vars(stand_in).update(CODE_FLAGS, __getattr__=the_real)
    sys.modules.setdefault("inspect", stand_in)
    try:
        yield
    finally:
        withdraw()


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
    with _without_inspect():
        import_module("flint.pyflint")
        found = {name: getattr(import_module(f"flint.types.{home}"), name) for name, home in _HOMES.items()}
    vars(package).update(found)
    vars(package)["__getattr__"] = the_rest
