"""The user's named roots and extension, checked once."""

import re
from collections.abc import Collection, Iterable, Sequence

from multiapart._record import replace
from multiapart.algebraic.relations import relations_of
from multiapart.errors import InputError, TextError
from multiapart.results.check import Witness
from multiapart.results.notation import words_in
from multiapart.text.arguments import Roots, expression_in, name_in, split
from multiapart.text.expression import PLAIN, Dialect, canonical, scan
from multiapart.text.roots import root_in
from multiapart.text.symbols import IMAGINARY


def roots_in(named: Iterable[tuple[str, str]], extension: Iterable[str], dialect: Dialect) -> Roots:
    pairs = [
        (name_in(name, "the root", dialect), expression_in(text, f"the radicand of {name},", dialect))
        for name, text in named
    ]
    lists = (split(text[1:-1]) if text[:1] + text[-1:] in ("{}", "[]") else [text] for text in extension)
    return _checked(pairs, [_generator(text) for texts in lists for text in texts])


def _generator(text: str) -> str:
    if re.search(r"\bRoot(Of)?\b|\d\.|\.\d", text):
        raise InputError(f"the extension by {text}: write a generator exactly, with rational numbers, I and roots")
    return expression_in(text, "the extension by")


def united(wishes: Sequence[Roots]) -> Roots:
    """For what is computed from several results."""
    return _checked((pair for own in wishes for pair in own.named), (text for own in wishes for text in own.extension))


def _checked(pairs: Iterable[tuple[str, str]], extension: Iterable[str]) -> Roots:
    named: dict[str, str] = {}
    for name, text in pairs:
        if name == IMAGINARY or root_in(name):
            raise InputError(f"{name} is a root already, and takes no radicand")
        if _value(name, named.setdefault(name, text)) != _value(name, text):
            raise InputError(f"the root {name} has two radicands, {named[name]} and {text}")
    roots = Roots(tuple(sorted(named.items())), tuple(sorted(set(extension))))
    for name in named:
        if depends(name, name, roots):
            raise InputError(f"the root {name} stands in its own radicand")
    relations_of(roots, PLAIN)
    return roots


def _value(name: str, radicand: str) -> int:
    try:
        return Witness(scan(radicand.encode()), b"radicand").value
    except TextError as error:
        raise InputError(f"the radicand of {name}, {radicand!r}: {error}") from None


def depends(root: str, name: str, roots: Roots) -> bool:
    """Whether a name is under a named root, however deep. That root may be in the arguments of a function."""
    named, inside = dict(roots.named), [root]
    for own in inside:
        names = scan(named[own].encode()).names if own in named else []
        if name in (words := words_in(names).union(names)):
            return True
        inside += words.union(other for other in named if _has(own, other)).difference(inside)
    return False


def _has(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<![\w$]){re.escape(name)}(?![\w$])", text))


def check_values(symbols: Collection[str], names: Collection[str], roots: Roots) -> None:
    """That values for these names reach all that they should in a result."""
    relations = relations_of(roots, PLAIN)
    left = [own for own in symbols if own not in names]
    for name in sorted(names):
        for root in relations.named:
            if root not in names and any(_has(own, root) for own in left) and depends(root, name, roots):
                raise InputError(f"the root {root} depends on {name}, so it needs a value too")
        if name not in symbols and (given := relations.root(name)):
            for own in left:
                found = relations.root(own)
                if found and found.letter == given.letter and (found.letter or found.surd.kind & given.surd.kind):
                    raise InputError(f"this result has {name} only in the form of {own}; give a value for that")


def check_combination(roots: Roots, variables: Iterable[object], is_usual: bool) -> None:
    for name in map(str, variables):
        if name == IMAGINARY or root_in(name, dict(roots.named)):
            raise InputError(f"{name} is a root, and cannot be a variable")
    if roots.extension and not is_usual:
        raise InputError("an extension takes only the method 'reduction' and the native back end")


def substituted(roots: Roots, dialect: Dialect) -> Roots:
    """A radicand is substituted in as its root is: by all that follows the last value that brings the root in."""
    given, pairs = dialect.substitutions[dialect.definitions :], []
    for name, text in roots.named if given else ():
        brings = [n for n, (_, value) in enumerate(given, 1) if name in scan(value.encode()).names]
        later = replace(PLAIN, substitutions=given[max(brings, default=0) :])
        pairs.append((name, canonical(text.encode(), later)))
    return _checked(pairs, roots.extension) if pairs else roots
