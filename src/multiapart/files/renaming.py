"""Names for another format: one-to-one, never a word that it reserves, and recorded so that they can be undone."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from multiapart._record import field, record
from multiapart.errors import InputError
from multiapart.results.notation import ascii_stem, words_in
from multiapart.text.expression import Syntax
from multiapart.text.names import Call, calls_in, is_bare, shown, tokens_of, verbatim
from multiapart.text.symbols import IMAGINARY, WORD, is_function, is_root


@record
class Renaming:
    """Each maps what a name truly is to how a file has it."""

    words: dict[str, str] = field(default_factory=dict)  # bare names
    heads: dict[str, str] = field(default_factory=dict)  # with any arguments
    calls: dict[Call, str] = field(default_factory=dict)  # heads, with arguments of one shape
    atoms: dict[str, str] = field(default_factory=dict)  # whole functions, which become symbols

    def __bool__(self) -> bool:
        return bool(self.words or self.heads or self.calls or self.atoms)

    def pairs(self) -> list[tuple[str, str]]:
        """(new, true), with # for the arguments of a function."""
        calls = [(f"{new}[{','.join('#' * c.arity)}]", c.head + c.shape) for c, new in self.calls.items()]
        return [*((new, old) for old, new in (self.words | self.atoms).items()), *calls]


class Language:
    """What a format can spell."""

    name = ""
    syntax = Syntax.PLAIN
    flat = False  # whether a function has just one bracket, without lists
    heads_apart = False  # whether a name cannot be both a symbol and a function
    unspeakable = r"(?!)"  # a pattern for what else no function may have

    def takes(self, word: str, arity: int | None, source: Syntax) -> bool:
        """Whether a bare name, or a head with so many arguments, can stay as it is."""
        return True

    def translations(self, source: Syntax) -> Mapping[tuple[str, int | None], str]:
        """This format's own names for functions and constants of the source's."""
        return {}

    def mathematics(self) -> Iterable[str]:
        """The functions and constants that it takes because they mean the same everywhere."""
        return ()


def renaming_for(target: Language, source: Syntax, texts: Iterable[str], taken: Iterable[str]) -> Renaming:
    words, calls, atoms = set[str](), set[Call](), list[str]()
    texts = sorted(texts)
    for text in texts:
        tokens = tokens_of(text) if is_function(text) else [text]
        if _is_unspeakable(text, tokens, target):
            atoms.append(text)
            continue
        heads = dict(calls_in(tokens, target.flat))
        calls.update(heads.values())
        words.update(t for i, t in enumerate(tokens) if i not in heads and len(t.strip("0123456789,")) and is_bare(t))
    used, out, translations = words_in(texts).union(taken), Renaming(), target.translations(source)
    meant = {IMAGINARY, *target.mathematics()}  # a new name must not have a meaning, as Zeta for ζ would

    def fresh(stem: str, arity: int | None) -> str:
        for n in range(len(used) + 3):
            name = stem + (f"x{n}" if n > 1 else "x" * n)
            if name not in used and name not in meant and target.takes(name, arity, Syntax.FORM):
                break
        used.add(name)
        return name

    def translated(word: str, arity: int | None) -> str | None:
        if (name := translations.get((word, arity))) is None or name in used:
            return None
        used.add(name)
        return name

    for word in sorted(words):
        if (name := translated(word, None)) or not target.takes(word, None, source):
            out.words[word] = name or fresh(ascii_stem(word), None)
    changed: dict[str, str] = {}
    claimed: set[tuple[str, int]] = set()
    for call in sorted(calls, key=lambda call: (not _is_simple(call), call)):
        head, arity = call.head, call.arity
        name = translated(head, arity) if _is_simple(call) else None
        displaced = _is_simple(call) and translations.get((head, arity), head) != head  # as log is by ln, from Log
        if not name and (displaced or not target.takes(head, arity, source) or (target.heads_apart and head in words)):
            name = changed[head] = changed.get(head) or fresh(ascii_stem(head), arity)
        if (name or head, arity) in claimed:
            name = fresh(ascii_stem(head), arity)
        claimed.add((name or head, arity))
        if name or not _is_simple(call):
            out.calls[call] = name or head
    counts = Counter[str]()
    for atom in atoms:
        stem = ascii_stem((WORD.findall(shown(atom)) or ["v"])[0])
        counts[stem] += 1
        out.atoms[atom] = fresh(f"{stem}x{counts[stem]}", None)
    return out


def _is_simple(call: Call) -> bool:
    return "{" not in call.shape and "][" not in call.shape


def _is_unspeakable(text: str, tokens: list[str], target: Language) -> bool:
    if len(tokens) == 1 and (text[0] != '"' and not verbatim(text)):
        return False
    carried = [found[0] for token in tokens if (found := verbatim(token))]
    rest = "".join("v" if verbatim(token) or is_bare(token) else token for token in tokens) if carried else text
    if all(home == target.syntax for home in carried) and not re.search(target.unspeakable, rest):
        return False
    if not is_root(text) and not (text[-1] == "]" and WORD.match(text)):
        raise InputError(
            f"{shown(text)} cannot be written in {target.name}, which would take it as a command or refuse it"
        )
    return True
