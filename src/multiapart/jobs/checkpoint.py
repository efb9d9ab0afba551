"""Finished entries on disk, one file each, named by a hash of all that they depend on. See docs/large-jobs.md."""

import json
import os
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from multiapart._native import translated
from multiapart._record import replace
from multiapart.entry.options import Task
from multiapart.entry.steps import Outcome
from multiapart.errors import Error, InputError
from multiapart.files.output import whole_file
from multiapart.polynomials.polynomial import Polynomial, restore
from multiapart.results.check import Witness
from multiapart.results.part import Part
from multiapart.text.expression import Dialect, scan

VERSION = 2
"""Of a record. Those of version 1 have the same fields, but may come from a text that is read differently now."""

_KEYS = 1
_FORMAT = "multiapart checkpoint"


def _stored(p: Polynomial) -> dict[str, Any]:
    return {"variables": p.variables, "polynomial": p.identity}


def _stored_part(part: Part) -> dict[str, Any]:
    letters = [_stored_part(f) if isinstance(f, Part) else f for f in part.letters]
    return {"label": part.label, "denominators": part.denominators, "letters": letters, "lines": part.lines.decode()}


def _polynomial(stored: Any) -> Polynomial:
    return restore(tuple(stored["variables"]), stored["polynomial"])


class Checkpoint:
    def __init__(self, directory: str | os.PathLike[str]) -> None:
        self._directory = os.fspath(directory)
        try:
            os.makedirs(self._directory, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self._directory}: cannot be the checkpoint directory: {error.strerror}") from None

    def keys(self, task: Task) -> Callable[[bytes], str]:
        """The key of each text under a task. Whatever is added here must leave the keys of earlier releases alone."""
        dialect, options, catalogue = task.dialect, task.options, task.catalogue
        depends_on: dict[str, object] = {
            "version": _KEYS,
            "dialect": [
                dialect.syntax.name,
                dialect.wrappers,
                dialect.factors,
                dialect.substitutions,
                dialect.ascii_names,
            ],
            "options": [
                options.variables,
                options.collect,
                options.series,
                options.together,
                options.method,
                options.lex,
            ],
            "listed": task.listed,
            "list": catalogue and [catalogue.slots, catalogue.order.blocks, catalogue.order.variables],
            "poles only": task.poles_only,
        }
        later = (dialect.twofold, dialect.letters, dialect.aliases, dialect.shapes)
        for name, value in zip(("twofold", "letters", "aliases", "shapes"), later, strict=True):
            depends_on |= {name: value} if value else {}
        depends_on |= {"shrink": options.wish} if options.wish else {}
        depends_on |= {"roots": options.roots} if options.roots else {}
        start = sha256(json.dumps(depends_on, default=_stored).encode() + b"\n")

        def key(text: bytes) -> str:
            digest = start.copy()
            digest.update(text)
            if dialect.prefactors and b"prefactor" in text:
                digest.update(b"\0Kira's")
            if dialect.unwraps and _has_inner_wrappers(text, dialect):
                digest.update(b"\0unwrapped")
            return digest.hexdigest()

        return key

    def _path(self, key: str) -> str:
        return os.path.join(self._directory, key[:2], key[2:] + ".json")

    def save(self, key: str, outcome: Outcome) -> None:
        record: dict[str, object] = {
            "poles": sorted(outcome.poles, key=lambda d: d.identity),
            "names": outcome.names,
            "decimal": outcome.decimal,
            "primes": outcome.primes,
            "parts": outcome.parts and list(map(_stored_part, outcome.parts)),
        }
        if outcome.kind:
            record |= {"kind": outcome.kind, "lesser": [list(map(_stored_part, parts)) for parts in outcome.lesser]}
        record |= {"notes": outcome.notes} if outcome.notes else {}
        body = json.dumps(record, default=_stored).encode() + b"\n"
        header = {"format": _FORMAT, "version": VERSION, "key": key, "sha256": sha256(body).hexdigest()}
        os.makedirs(os.path.dirname(self._path(key)), exist_ok=True)
        with whole_file(self._path(key), durable=False) as file:  # a record lost with the power fails its hash
            file.write(json.dumps(header).encode() + b"\n" + body)

    def load(self, key: str, text: bytes, task: Task) -> Outcome | None:
        """Nothing if the record is missing, damaged in any way, or not the result of the text as it is read now."""
        try:
            with open(self._path(key), "rb") as file:
                header, body = json.loads(file.readline()), file.read()
        except (OSError, ValueError, RecursionError):
            return None
        expected = {"format": _FORMAT, "key": key, "sha256": sha256(body).hexdigest()}
        if header not in (expected | {"version": 1}, expected | {"version": VERSION}):
            return None
        record = json.loads(body)
        parts = None if record["parts"] is None else tuple(map(_part, record["parts"]))
        poles = frozenset(map(_polynomial, record["poles"]))
        outcome = Outcome(parts, poles, tuple(record["names"]), record["decimal"], record["primes"])
        outcome.kind = record.get("kind", "")
        outcome.notes = tuple(map(tuple, record.get("notes", ())))
        outcome.lesser = tuple(tuple(map(_part, parts)) for parts in record.get("lesser", ()))
        try:
            if task.dialect.indices:  # declarations are no part of the key, and may forbid the entry
                scan(text, task.dialect)
            return outcome if header["version"] == VERSION or _is_result_of(outcome, text, task) else None
        except Error:
            return None


def _has_inner_wrappers(text: bytes, dialect: Dialect) -> bool:
    if not dialect.substitutions and not any(name.encode() in text for name, _ in dialect.wrappers):
        return False
    try:
        return scan(text, dialect).names != scan(text, replace(dialect, unwraps=False)).names
    except Error:
        return False


def _is_result_of(outcome: Outcome, text: bytes, task: Task) -> bool:
    """Mere poles have no value to be checked, and are quickly found again."""
    expression = scan(text, task.dialect)
    if outcome.parts is None or set(outcome.names) != set(expression.names):
        return False
    witness = Witness(expression, os.urandom(16))
    point, value = witness.point, witness.value
    if task.options.series:
        from multiapart.entry.series import series

        with translated:
            truncated, lowest = series(expression, *task.options.series, witness, task.dialect.limits)
        value = point.of_expression(truncated) * pow(point[task.options.series[0]], lowest, point.prime)
    return point.of_parts(outcome.parts) == value % point.prime


def _part(stored: Any) -> Part:
    label = tuple((name, k) for name, k in stored["label"])
    letters = tuple(
        f if isinstance(f, str) else _part(f) if "lines" in f else _polynomial(f) for f in stored["letters"]
    )
    return Part(label, tuple(map(_polynomial, stored["denominators"])), letters, stored["lines"].encode())
