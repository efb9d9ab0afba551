"""What users rely on: the public surface, and the stored formats. These files change only by growing."""

import inspect
import pickle
import shutil
from importlib import import_module
from pathlib import Path

import click
import pytest

from multiapart import Basis
from multiapart.cli import usage
from multiapart.reconstruct.program_box import Samples

PINNED = Path(__file__).parent / "pinned"
TABLE = "{f[1] -> g[1]*(2*y - x)/(y*(x + y)*(y - x)) + 1/((x - a)^3*(x - b)*(x - c)*(x - d))}"


def signature(function):
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(parameters))


def python_surface():
    for module in map(import_module, ("multiapart", "multiapart.classical", "multiapart.reconstruct")):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(value):
                yield path + signature(value)
                continue
            yield f"{path}({', '.join(base.__name__ for base in value.__bases__)})"
            for member in (*vars(value), *vars(value).get("__annotations__", ())):
                if not member.startswith("_") or (value is Basis and member == "__init__"):
                    found = getattr(value, member, None)
                    yield f"{path}.{member}{signature(found) if callable(found) else ''}"


def command_surface(command, path):
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from command_surface(command.get_command(None, name), f"{path} {name}")
    for parameter in command.params:
        choices = [f" {choice}" for choice in getattr(parameter.type, "choices", ())]
        yield from (f"{path} {option}{choice}" for option in parameter.opts for choice in choices or [""])


def surface():
    return sorted({*python_surface(), *command_surface(usage.group, "multiapart")})


def test_the_public_surface():
    assert surface() == (PINNED / "surface.txt").read_text().splitlines()


@pytest.mark.parametrize("name", ["result-1.json", "definitions-1.m", "definitions-1.frm"])
def test_stored_results_open(command, write, name):
    command("verify", PINNED / name, write("table", TABLE))


def test_json_is_written_as_version_1(command):
    assert command("decompose", "-e", TABLE, "--to", "json").out == (PINNED / "result-1.json").read_text()


@pytest.mark.parametrize("options", [["--global"], ["--variables", "x"]])
def test_a_checkpoint_of_version_1_resumes(command, options):
    shutil.copytree(PINNED / "checkpoint-1", "saved")
    done = command("decompose", "-e", TABLE, *options, "--checkpoint", "saved")
    assert "1 from the checkpoint" in done.err
    assert done.out == command("decompose", "-e", TABLE, *options).out


def test_samples_of_version_1_open(tmp_path):
    samples = Samples(shutil.copy(PINNED / "samples-1.txt", tmp_path), ["x", "y"], ["./solver"])
    samples.close()
    assert len(samples.known) == 66
    for request, answer in samples.known.items():
        p, x, y = map(int, request.split())
        assert int(answer) == (y + pow(x * x + x, -1, p)) % p


def test_saved_bases_of_version_1_open():
    expected = Basis(["x - y", "y", "x + y"], eliminate=["-x"])
    pickled = pickle.loads((PINNED / "basis-1.pickle").read_bytes())
    assert (pickled.denominators, pickled.order) == (expected.denominators, expected.order)
    assert (
        Basis.load(PINNED / "basis-1.json", expected.denominators, eliminate=["x"]).polynomials()
        == pickled.polynomials()
    )


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("{1/(s(1+x))}", [], "{1/(s*(x + 1))}"),
        ("{Tr[a ** b]/x}", ["--from", "mathematica"], "{Tr[a ** b]*(1/x)}"),
        ("{Subscript[s,12]*s}", ["--set", "s=1"], "{Subscript[s,12]}"),
        ("Local G = F[ep]/x;", [], "Local G = F[ep]*(1/x);"),
    ],
)
def test_a_checkpoint_of_version_1_brings_no_misreading_back(command, text, options, expected):
    shutil.copytree(PINNED / "checkpoint-1-misread", "saved")
    before = set(Path("saved").rglob("*.json"))
    done = command("decompose", "-e", text, *options, "--checkpoint", "saved")
    assert done.out == expected + "\n"
    assert "from the checkpoint" not in done.err
    assert set(Path("saved").rglob("*.json")) == before  # so the old record was met, and replaced


def test_a_checkpoint_of_version_2_resumes(command):
    shutil.copytree(PINNED / "checkpoint-2", "saved")
    done = command("decompose", "-e", TABLE, "--checkpoint", "saved")
    assert "1 from the checkpoint" in done.err
    assert done.out == command("decompose", "-e", TABLE).out


@pytest.mark.parametrize("name", ["definitions-2.frm", "definitions-2.mpl"])
def test_changed_names_are_undone(command, write, name):
    command("verify", PINNED / name, write("original", r"A = G[{1},x] D[{},x] Tr[a ** b]/(\[Mu] (\[Mu] + in));"))


SHORT = "{" + ",".join(f"(x^3 + 7*x*y^2 + 19*y + 23)*(x + {n})/(x + y + z^2)^2" for n in range(20)) + "}"


@pytest.mark.parametrize("name", ["result-2.json", "definitions-2-shared.m", "definitions-2-shared.txt"])
def test_stored_names_open(command, write, name):
    command("verify", PINNED / name, write("short", SHORT))


def test_a_checkpoint_of_short_forms_resumes(command):
    shutil.copytree(PINNED / "checkpoint-2-short", "saved")
    done = command("shrink", "-e", TABLE, "--abbreviate", "--checkpoint", "saved", "-o", "out")
    assert "1 from the checkpoint" in done.err
    command("verify", PINNED / "result-1.json", "out")
