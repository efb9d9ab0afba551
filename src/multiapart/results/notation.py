"""How results are spelt."""

import re
from collections.abc import Container, Iterable, Mapping
from enum import IntEnum
from functools import cached_property
from typing import ClassVar

from multiapart._native import native
from multiapart._record import field, record, replace
from multiapart.polynomials.polynomial import Polynomial
from multiapart.results.part import Label, Letter, Part, polynomial_lines
from multiapart.text.names import Call, calls_in, tokens_of, verbatim
from multiapart.text.symbols import GREEK, IMAGINARY, WORD, is_function, is_root

_NAMED = {ord(letter): f"\\[{name}]" for name, letter in GREEK.items()}


class Layout(IntEnum):
    QUOTIENT = 0
    PRODUCT = 1
    PAIR = 2


class AllBut:
    def __init__(self, others: Container[object] = ()) -> None:
        self._others = others

    def __contains__(self, item: object) -> bool:
        return item not in self._others


class _Open:
    """A function whose arguments are being written."""

    def __init__(self, closer: str) -> None:
        self.closer, self.begun, self.apart = closer, False, False


@record
class Notation:
    latex: ClassVar[bool] = False
    power: str = "^"
    spaces: bool = True
    line_break: str = ""  # between the fractions of a long result
    part_break: str = ""  # between the coefficients of functions, if that differs
    sign_first: bool = False  # whether the sign then begins the next line
    round_heads: Container[str] = frozenset()  # the functions that take round brackets
    lists: str = "{}"  # their brackets in arguments; without any, a function's lists and brackets become one
    named_characters: bool = False
    characters: Mapping[str, str] = field(default_factory=dict)  # letters that are spelt otherwise
    renamed: Mapping[str, str] = field(default_factory=dict)  # bare names
    heads: Mapping[str, str] = field(default_factory=dict)
    calls: Mapping[Call, str] = field(default_factory=dict)  # heads, with arguments of one shape
    atoms: Mapping[str, str] = field(default_factory=dict)  # whole functions
    home: int | None = 0  # the syntax whose verbatim text stands bare; any other keeps its mark
    wrappers: Mapping[str, str] = field(default_factory=dict)  # for num, den and rat: "den(" or "den["
    root: str = ""  # where the relations of roots are in use: the spelling of one, as in "sqrt({})"
    roots: Container[str] = ()  # those that take it

    def name(self, name: str) -> str:
        if name in self.atoms:
            return self.atoms[name]
        if name in self.roots:
            return self.root.format(self.name(name.partition("[")[2][:-1]))
        if not is_function(name):
            return self._word(self.renamed.get(name, name))
        tokens, out, closer = tokens_of(name), list[str](), ""
        calls = dict(calls_in(tokens, not self.lists)) if self.calls else {}
        functions: list[_Open] = []
        for i, token in enumerate(tokens):
            follows = tokens[i + 1] if i + 1 < len(tokens) else ""
            if (
                functions
                and not self.lists
                and (token in ("{", "}", ",") or token + follows == "][" or tokens[i - 1] + token == "][")
            ):
                functions[-1].apart = True
            elif token == "[" and i:
                closer = closer if tokens[i - 1] == "]" else ")" if tokens[i - 1] in self.round_heads else "]"
                functions.append(_Open(closer))
                out.append("(" if closer == ")" else "[")
            elif token == "]" and functions:
                out.append(closer := functions.pop().closer)
            else:
                if functions:
                    out.append("," * (functions[-1].apart and functions[-1].begun))
                    functions[-1].apart, functions[-1].begun = False, True
                out.append(self._token(token, follows == "[", calls.get(i)))
        return "".join(out)

    def _token(self, token: str, is_head: bool, call: Call | None) -> str:
        if token in ("{", "}"):
            return self.lists[token == "}"] if self.lists else token
        if token == "^":
            return self.power
        if (carried := verbatim(token)) or token[0] == '"':
            return carried[1] if carried and carried[0] == self.home else token
        if call in self.calls and call:
            return self._word(self.calls[call])
        return self._word((self.heads if is_head else self.renamed).get(token, token))

    def _word(self, word: str) -> str:
        if self.characters and not (word.isascii() and "\\" not in word):
            named = _NAMED if self.named_characters else {}
            return re.sub(r"\\\[\w+\]|.", lambda c: self.characters.get(c[0]) or c[0].translate(named), word)
        return word.translate(_NAMED) if self.named_characters else word

    def polynomial(self, p: Polynomial) -> str:
        if p not in self._polynomials:
            letters = list(map(self.factor, p.variables))
            lines = polynomial_lines(p, IMAGINARY if self.root else "")
            self._polynomials[p] = native.print_lines(lines, [], letters, self._style(Layout.QUOTIENT))
        return self._polynomials[p]

    def inverse(self, d: Polynomial) -> str:
        return self.value([Part((), (d,), (), b"0|1\n")])

    def value(self, parts: Iterable[Part], abbreviations: Mapping[Polynomial, str] | None = None) -> str:
        """A whole result, with the names of the inverse denominators if there are any."""
        out: list[str] = []
        for part in parts:
            text = self._labelled(part.label, self._coefficient(part, abbreviations))
            out += [self.join("-"), text[1:]] if out and text[0] == "-" else [self.join("+"), text] if out else [text]
        return "".join(out) or "0"

    def join(self, sign: str) -> str:
        space = " " * self.spaces
        gap = self.part_break or self.line_break or space
        return gap + sign + space if self.sign_first else space + sign + gap

    def raised(self, name: Letter, k: int) -> str:
        alone, base = self.factor(name)
        return alone if k == 1 else f"{base}{self.power}{k}"

    def _labelled(self, label: Label, coefficient: str) -> str:
        if not label:
            return coefficient
        above = [self.raised(name, k) for name, k in label if k > 0]
        if coefficient not in ("1", "-1") or not above:
            above.append(f"({coefficient})")
        elif coefficient == "-1":
            above[0] = "-" + above[0]
        return "*".join(above) + "".join(f"/{self.raised(name, -k)}" for name, k in label if k < 0)

    def _coefficient(self, part: Part, abbreviations: Mapping[Polynomial, str] | None) -> str:
        if part.is_formula:
            return self._formula(part, abbreviations or {})
        if abbreviations is not None:
            style, inverses = self._style(Layout.PRODUCT), [self.factor(abbreviations[d]) for d in part.denominators]
        elif "den" in self.wrappers:
            style = self._style(Layout.PRODUCT, self.wrappers.get("num", ""))
            inverses = [(self.wrapped("den", self.polynomial(d)),) * 2 for d in part.denominators]
        else:
            style = self._style(
                Layout.PAIR if "rat" in self.wrappers else Layout.QUOTIENT, self.wrappers.get("rat", "")
            )
            inverses = list(map(self.factor, part.denominators))
        return native.print_lines(part.lines, inverses, [self.factor(f, abbreviations) for f in part.letters], style)

    def _formula(self, part: Part, abbreviations: Mapping[Polynomial, str]) -> str:
        """Only some inverses may have names."""
        tight = self._without_spaces
        if self.wraps_numerators and not abbreviations:
            from multiapart.results.wrapped import wrapped_formula

            return wrapped_formula(part, tight)
        inverses = [
            (*self.factor(abbreviations[d]), False)
            if d in abbreviations
            else (text := self.wrapped("den", tight.polynomial(d)), text, False)
            if "den" in self.wrappers
            else (*tight.factor(d), True)
            for d in part.denominators
        ]
        letters = [(*self.factor(letter), False) for letter in part.letters]
        return native.print_formula(
            part.lines, inverses, letters, self.power, self.line_break, self.sign_first, self.latex
        )

    @property
    def wraps_numerators(self) -> bool:
        return ("num" if "den" in self.wrappers else "rat") in self.wrappers

    def wrapped(self, kind: str, text: str) -> str:
        return self.wrappers[kind] + text + _closing(self.wrappers[kind])

    def factor(self, letter: Letter, abbreviations: Mapping[Polynomial, str] | None = None) -> tuple[str, str]:
        """Its spelling in a product, and before an exponent."""
        if isinstance(letter, Part):
            return (f"({self._coefficient(letter, abbreviations)})",) * 2
        if letter not in self._letters:
            if isinstance(letter, str):
                alone = self.name(letter)
                bracketed = is_root(letter) or letter.startswith("d_[")  # FORM stops at d_(mu,nu)^2
                self._letters[letter] = alone, f"({alone})" if bracketed and letter not in self.atoms else alone
            elif letter.value == letter.value.context().gen(0):
                self._letters[letter] = self.factor(letter.variables[0])
            else:
                self._letters[letter] = (f"({self.polynomial(letter)})",) * 2
        return self._letters[letter]

    def _style(self, layout: Layout, opening: str = "") -> native.Style:
        return native.Style(
            layout, self.latex, self.spaces, self.sign_first, (self.power, opening, _closing(opening), self.line_break)
        )

    @cached_property
    def _without_spaces(self) -> "Notation":
        return replace(self, spaces=False)

    @cached_property
    def _polynomials(self) -> dict[Polynomial, str]:
        return {}

    @cached_property
    def _letters(self) -> dict[Letter, tuple[str, str]]:
        return {}


def _closing(opening: str) -> str:
    return {"(": ")", "[": "]"}.get(opening[-1:], "")


def words_in(names: Iterable[str]) -> set[str]:
    """The bare names, heads and arguments that some names are made of."""
    return {word for name in names for word in (WORD.findall(name) if is_function(name) else (name,))}


def ascii_stem(word: str) -> str:
    stem = re.sub(r"[^A-Za-z0-9]", "", word.translate(_NAMED))
    return stem if stem[:1].isalpha() else "v" + stem


def legal_names(words: Iterable[str], legal: re.Pattern[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """New names, of ASCII letters and digits, for the words that some language does not take."""
    words = set(words)
    used, out = words.union(taken), {}
    for word in sorted(word for word in words if not legal.fullmatch(word)):
        stem = ascii_stem(word)
        while stem in used or not legal.fullmatch(stem):
            stem += "x"
        used.add(stem)
        out[word] = stem
    return out
