"""An outside program as a black box, and its samples on disk. docs/reconstruction.md gives protocol and format."""

import json
import os
import selectors
import shutil
import signal
import subprocess
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from types import TracebackType
from zlib import crc32

from multiapart.errors import InputError, RunError
from multiapart.interpolation.sampler import Point, Values

VERSION = 1
_FORMAT = "multiapart samples"


def _values(answer: str, prime: int) -> Values | None:
    """Raises ValueError for anything but integers or 'fail'."""
    if not answer.split():
        raise ValueError(answer)
    return None if answer.strip() == "fail" else [int(word) % prime for word in answer.split()]


class Samples:
    """Every answer is appended as soon as it arrives. A line that a kill has torn fails its checksum."""

    def __init__(self, path: str, variables: Sequence[str], command: Sequence[str]) -> None:
        self.path = path
        self.known: dict[str, str] = {}
        header = {"format": _FORMAT, "version": VERSION, "variables": list(variables), "command": list(command)}
        try:
            self._file = open(path, "a+", encoding="ascii", errors="replace")  # noqa: SIM115  (closed by close)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        self._file.seek(0)
        first, expected = self._file.readline(), json.dumps(header) + "\n"
        if first != expected and not expected.startswith(first):
            self._file.close()
            raise InputError(f"{path}: holds no samples of this command in these variables; name another file")
        last = expected
        for last in self._file:
            record, _, checksum = last.rstrip("\n").rpartition(" # ")
            if checksum == f"{crc32(record.encode()):08x}":
                request, _, self.known[request] = record.partition(" : ")
        self._write(expected[len(first) :] + "\n" * (not last.endswith("\n")))

    def _write(self, text: str) -> None:
        try:
            self._file.write(text)
            self._file.flush()
        except OSError as error:
            raise RunError(f"{self.path}: a sample could not be stored: {error.strerror}") from None

    def add(self, request: str, answer: str) -> None:
        record = f"{request} : {' '.join(answer.split())}"
        self._write(f"{record} # {crc32(record.encode()):08x}\n")

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()


class ProgramBox:
    """Keeps up to `jobs` copies of a program running, each with one request at a time."""

    def __init__(self, command: Sequence[str], jobs: int) -> None:
        if not command or not shutil.which(command[0]):
            raise InputError(f"the program {command[0]} was not found" if command else "name the program after --")
        self._command, self._jobs = command, jobs
        self.samples: Samples | None = None
        self._children: list[subprocess.Popen[bytes]] = []
        self.reused = 0

    def __enter__(self) -> "ProgramBox":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        for child in self._children:
            with suppress(OSError, subprocess.TimeoutExpired):
                child.communicate(timeout=0 if error else 2)  # which closes its input, and so asks it to end
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()
        if self.samples:
            self.samples.close()

    def __call__(self, points: list[Point], prime: int) -> list[Values | None]:
        requests = [" ".join(map(str, (prime, *x))) for x in points]
        known = self.samples.known if self.samples else {}
        answers = {request: known[request] for request in requests if request in known}
        if answers and not self.reused:
            self._confirm(*next(iter(answers.items())), prime)
        self.reused += len(answers)
        answers |= self._ask(deque(request for request in dict.fromkeys(requests) if request not in answers), prime)
        return [_values(answers[request], prime) for request in requests]

    def _confirm(self, request: str, stored: str, prime: int) -> None:
        """One stored sample is asked for again, since the program may have changed under the same name."""
        samples, self.samples = self.samples, None
        try:
            again = self._ask(deque([request]), prime)[request]
        finally:
            self.samples = samples
        if samples and _values(again, prime) != _values(stored, prime):
            raise InputError(
                f"{samples.path}: the program no longer gives these samples; remove the file, or name another"
            )

    def _ask(self, requests: deque[str], prime: int) -> dict[str, str]:
        while len(self._children) < min(self._jobs, len(requests)):
            try:
                self._children.append(
                    subprocess.Popen(
                        self._command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
                    )
                )
            except OSError as error:
                raise RunError(f"{self._command[0]} could not be started: {error.strerror}") from None
        answers, idle = {}, list(self._children)
        with selectors.DefaultSelector() as busy:
            while requests or busy.get_map():
                while requests and idle:
                    child, request = idle.pop(), requests.popleft()
                    assert child.stdin and child.stdout
                    with suppress(BrokenPipeError):  # its end shows when it is read
                        child.stdin.write(request.encode() + b"\n")
                    busy.register(child.stdout, selectors.EVENT_READ, (child, request, bytearray()))
                for key, _ in busy.select():
                    child, request, received = key.data
                    received += (more := os.read(key.fd, 1 << 20))
                    if not more or b"\n" in more:
                        answers[request] = self._answer(request, received.decode(errors="replace"), prime)
                        busy.unregister(key.fileobj)
                        idle.append(child)
        return answers

    def _answer(self, request: str, answer: str, prime: int) -> str:
        if "\n" not in answer:
            raise RunError(f"{self._command[0]} ended without answering '{request}'")
        try:
            _values(answer, prime)
            if answer.count("\n") > 1:
                raise ValueError(answer)
        except ValueError:
            raise RunError(
                f"{self._command[0]} answered {answer[:80]!r}; expected one line of integers, or 'fail'"
            ) from None
        if self.samples:
            self.samples.add(request, answer)
        return answer
