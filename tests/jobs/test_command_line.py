"""A correct command line is read without click, which is the judge of that reading."""

import subprocess
import sys
from random import Random

import pytest

from multiapart.cli import plain_line, subcommands, usage
from multiapart.cli.grammar import Numbers

TEXTS = ["a.m", "-1/x", "x=2", "=", "", "-", "--", "--help", "-h", "--to", "-j2", " two words ", "ε"]
NUMBERS = ["1", "2", "3", "4096", "0", "-1", "4097", "+2", " 7 ", "1_0", "2.5", "1e3", "1e16", "nan", "inf", "٣", "x"]
STRAYS = ["--", "-", "-h", "--help", "--version", "--nothing", "--glob", "--global=1", "--roots=", "-x", "-j", "---"]


def random_words(parameter, random):
    if not parameter.flags:
        return random.choices(["a.m", "b.m", "-", ""], k=random.randrange(3) if parameter.multiple else 1)
    flag = random.choice(parameter.flags)
    if parameter.is_flag:
        return [flag]
    own = NUMBERS if isinstance(parameter.takes, Numbers) else [*parameter.takes, "no"] if parameter.takes else TEXTS
    text = random.choice(own)
    return random.choice([[flag, text], [flag, text], [f"{flag}={text}"], [flag + text * (len(flag) == 2), text]])


def random_line(command, random):
    chosen = [p for p in command.parameters if (p.required or not p.flags) and random.random() < 0.95]
    chosen += random.choices([p for p in command.parameters if p.flags], k=random.randrange(7))
    pieces = [random_words(p, random) for p in chosen] + [[random.choice(STRAYS)]] * (random.random() < 0.2)
    random.shuffle(pieces)
    return [word for piece in pieces for word in piece]


@pytest.mark.parametrize("name", [name for name in subcommands.NAMES if name != "export"])
def test_both_ways_read_a_line_alike(name):
    command, random, read = subcommands.named(name), Random(name), 0
    for _ in range(400):
        words = random_line(command, random)
        own, judged = plain_line.values_in(words, command), usage.understood([name, *words])
        if isinstance(judged, int):
            assert own is None, words
        elif own is not None or not any("nan" in word for word in words):
            assert own and repr(sorted(own.items())) == repr(sorted(judged[1].items())), words
            read += 1
    assert 80 < read < 380


def test_a_correct_line_does_not_wait_for_click():
    script = "import sys, multiapart.cli as c; c.run(['decompose', '-e', '-1/x', '-j1']); print('click' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "-1/x\nFalse\n"


def test_a_fault_that_the_subcommand_finds_comes_with_its_usage(command):
    said = command("decompose", "a.m", "-e", "1/x", status=2).err.splitlines()
    assert (said[0], said[-1]) == (
        "Usage: multiapart decompose [OPTIONS] [FILE]...",
        "Error: give a file or -e, not both",
    )


@pytest.mark.parametrize(
    ("line", "status", "out", "said"),
    [
        ("decompose -e 1/x >&-", 1, "", "standard output could not be written"),
        ("decompose -e 1/x -o out <&- >&- 2>&- && cat out", 0, "1/x\n", ""),
        ("decompose <&-", 2, "", "there is no expression"),
        ("decompose -e 1/x 2>&-", 0, "1/x\n", ""),
        ("decompose --bad 2>&-", 2, "", ""),
        ("decompose -e 1/x -o ''", 2, "", "-o needs the name of a file"),
        ("decompose -e 1/x --stats ''", 0, "1/x\n", ""),
        ("verify - - </dev/null", 2, "", "only one of A and B"),
    ],
)
def test_streams_that_are_closed_or_misnamed(tmp_path, line, status, out, said):
    script = f'"$0" -m multiapart {line}'
    done = subprocess.run(["sh", "-c", script, sys.executable], capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, out)
    assert said in done.stderr
