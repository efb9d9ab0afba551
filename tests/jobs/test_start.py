"""The command loads only a part of python-flint at its start."""

import inspect
import subprocess
import sys

import flint
import pytest

from multiapart.cli import lean_flint

PROGRAM = """
import sys
from concurrent.futures import ThreadPoolExecutor
from multiapart.cli import lean_flint, run

lean_flint._TRIED += sys.argv[1].encode()
lean_flint.install()
run(["decompose", "-e", "1/(x^2*y - y)"])
print("flint.types.fq_default" in sys.modules)
import flint
with ThreadPoolExecutor(4) as pool:
    print(len(list(pool.map(lambda name: getattr(flint, name), sys.argv[2:]))))
print(flint.fmpz_mat([[1, 2], [3, 4]]).det(), hasattr(flint, "nothing"))
"""


@pytest.mark.parametrize("other_version", ["", "x"])
def test_all_of_flint_is_there_when_it_is_asked_for(other_version):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, other_version, *flint.__all__], capture_output=True, text=True
    )
    is_whole = bool(other_version) or not flint.__version__.startswith("0.9.")
    expected = ["1/(2*(x - 1)*y) - 1/(2*(x + 1)*y)", str(is_whole), str(len(flint.__all__)), "-2 False"]
    assert done.stdout.splitlines() == expected, done.stderr


def test_the_flags_that_cython_is_given_are_those_of_this_python():
    assert {name: getattr(inspect, name) for name in lean_flint.CODE_FLAGS} == lean_flint.CODE_FLAGS


def test_the_stand_in_for_inspect_gives_way_to_the_real_module():
    program = """
import sys
from multiapart.cli import lean_flint
with lean_flint._without_inspect():
    import inspect
    print(inspect.CO_VARARGS, "dis" in sys.modules)
print("inspect" in sys.modules)
with lean_flint._without_inspect():
    from inspect import isclass
    print(isclass(int), sys.modules["inspect"].__file__.endswith("inspect.py"))
print(sys.modules["inspect"].isclass is isclass)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["4", "False", "False", "True", "True", "True"], done.stderr
