"""Every example in the README, the docs, the docstrings, the help and examples/ runs, and prints what it shows.

Blocks marked sh are for installing, benchmarks and batch systems; those marked python need a batch system too, and
are only compiled.
"""

import doctest
import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import multiapart.api
import multiapart.classical
from multiapart.cli import subcommands

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def commands(block):
    """(command, what it prints to standard output)."""
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.filterwarnings("ignore::multiapart.Note")
def test_page(page, beside_the_examples):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists()
    for block in blocks(page, "python"):
        compile(block, page.name, "exec")
    for line, shown in (pair for block in blocks(page, "console") for pair in commands(block)):
        if (program := line.split()[0]) in ("form", "Singular", "c++") and not shutil.which(
            program, path=ENVIRONMENT["PATH"]
        ):
            pytest.skip(f"{program} is not installed")
        done = subprocess.run(
            line, shell=True, env=ENVIRONMENT, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
        )
        assert (done.returncode, done.stdout.split()) == (0, shown.split()), f"{line}\n{done.stderr}"
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(session).failed == 0


@pytest.mark.parametrize("module", [multiapart.api, multiapart.classical])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_script(script, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    assert re.search(r"/|den\(", capsys.readouterr().out)


def test_notebook(beside_the_examples):
    names = {}
    os.chdir("examples")
    for cell in json.loads((ROOT / "examples" / "tour.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert sum(names["terms"]) == names["basis"].reduce("1/((x - y)*(x + y))")
    assert names["integrable"]
    assert "Local Asx3x2 = " in Path("crossed.h").read_text()


@pytest.mark.parametrize("name", [*subcommands.NAMES, "export form", "export singular"])
def test_help_has_an_example_and_the_manual_has_every_option(command, name):
    text = command(*name.split(), "--help").out
    assert re.search(rf"Examples?:\n +multiapart {name}", text)
    manual = (ROOT / "docs" / "command.md").read_text()
    assert [option for option in re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)", text) if option not in manual] == []


def test_version(command):
    assert command("--version").out == f"multiapart {multiapart.__version__}\n"
