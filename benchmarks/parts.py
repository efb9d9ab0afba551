"""The parts one by one: a term operation, growth with size, reading, writing, and starting up. Needs a C++ compiler."""

import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import measure
from multiapart._cpu import HAS_AVX2
from multiapart._stopwatch import Stopwatch
from multiapart.entry.options import Task
from multiapart.entry.steps import factored
from multiapart.entry.workspace import Workspace
from multiapart.ideal.expansion import Expansion
from multiapart.ideal.route import Strategy
from workloads import FIVE_POINT, Planter

HERE = Path(__file__).parent


def floor(directory: Path) -> float:
    flags = ["-O2", "-std=c++20", f"-I{HERE.parent / 'kernel'}", *["-mavx2"] * HAS_AVX2]
    subprocess.run(
        [os.environ.get("CXX", "c++"), *flags, HERE / "multiply_add.cpp", "-o", directory / "floor"], check=True
    )
    return min(
        float(subprocess.run([directory / "floor"], capture_output=True, check=True).stdout.split()[0])
        for _ in range(3)
    )


def term_operation(text: str) -> float:
    """Nanoseconds of the whole reduction for each product of coefficients, once the strata are known."""
    workspace, watch = Workspace.for_task(Task()), Stopwatch()
    entry = factored(text.encode(), Task(), workspace, watch).entry
    (whole,) = Expansion(entry, (), workspace.reducer.primes, True, watch).coefficients
    route, costs = workspace.reducer.route(Task().order(whole)), []
    for _ in range(6):
        terms, start = whole.terms.copy(), time.perf_counter()
        operations = route.reduce(terms, Strategy()).operations
        costs.append(1e9 * (time.perf_counter() - start) / operations)
    return min(costs[1:])


def dense(degree: int) -> str:
    powers = (e for e in product(range(degree + 1), repeat=3) if sum(e) <= degree)
    return "+".join(f"{n % 97 + 1}*x^{i}*y^{j}*z^{k}" for n, (i, j, k) in enumerate(powers))


def main() -> None:
    planter = Planter(FIVE_POINT)
    texts = [planter.combined(planter.answer(400, 9)) for _ in range(100)]
    with tempfile.TemporaryDirectory() as scratch:
        directory = Path(scratch)
        print(f"bare multiply-and-add on four primes: {floor(directory):.1f} ns")
        print(f"term operation, several powers of eps at once: {term_operation(max(texts, key=len)):.1f} ns")
        print(f"term operation, one polynomial: {term_operation(max(texts, key=len).replace('eps', '7')):.1f} ns")

        def run(text: str, *flags: str) -> measure.Measured:
            (directory / "in.txt").write_text(text)
            return measure.decompose(directory / "in.txt", directory / "out.json", *flags, repeats=3)

        small, large = (run("\n".join(texts[:count]), "--global") for count in (10, 100))
        growth = large.stats["sizes"]["input_bytes"] / small.stats["sizes"]["input_bytes"]
        print(f"more entries: {growth:.1f} times the input, {large.algebra / small.algebra:.1f} times the algebra")
        small, large = (run(f"({dense(degree)})/((x - y)*(x + z - 1)*y*(y + z))") for degree in (30, 66))
        growth = large.stats["sizes"]["terms"] / small.stats["sizes"]["terms"]
        print(f"one larger entry: {growth:.1f} times the terms, {large.algebra / small.algebra:.1f} times the algebra")

        stats = run("\n".join(text.partition(")/(")[0] + ")" for text in texts)).stats
        print(
            f"reading expanded polynomials: {stats['sizes']['input_bytes'] / stats['seconds']['read'] / 1e6:.0f} MB/s"
        )
        print(f"writing them: {stats['sizes']['output_bytes'] / stats['seconds']['write'] / 1e6:.0f} MB/s")

    example = [*measure.COMMAND, "decompose", "-e", "(2*y - x)/(y*(x + y)*(y - x))"]
    pairs = [
        (measure.process(example)[0], measure.process([sys.executable, "-c", "import flint"])[0]) for _ in range(20)
    ]
    ours, bare = map(min, zip(*pairs, strict=True))
    print(f"the paper's example from the shell: {ours:.3f} s, {ours / bare:.2f} times importing flint")


if __name__ == "__main__":
    main()
