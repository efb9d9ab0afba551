"""Reads a command line that is plainly right. Every other is left to click, which would read these alike."""

from collections.abc import Sequence

from multiapart.cli.grammar import Command, Numbers, Parameter, Values


class _NotPlain(Exception):
    pass


def values_in(words: Sequence[str], command: Command) -> Values | None:
    try:
        given, others = _sorted(words, {flag: p for p in command.parameters for flag in p.flags})
        for parameter in command.parameters:
            if not parameter.flags:
                count = len(others) if parameter.multiple else 1
                given[parameter.name], others = others[:count], others[count:]
        return None if others else {p.name: _value(p, given.get(p.name, [])) for p in command.parameters}
    except _NotPlain:
        return None


def _sorted(words: Sequence[str], known: dict[str, Parameter]) -> tuple[dict[str, list[str]], list[str]]:
    """The texts for each option, and the words that belong to none."""
    given: dict[str, list[str]] = {}
    others: list[str] = []
    for word in (rest := iter(words)):
        if word == "--":
            others += rest
        elif word == "-" or not word.startswith("-"):
            others.append(word)
        else:
            flag, joint, tail = word.partition("=") if word.startswith("--") else (word[:2], word[2:], word[2:])
            parameter = known.get(flag)
            if not parameter or (parameter.is_flag and joint):
                raise _NotPlain
            if (text := tail if joint or parameter.is_flag else next(rest, None)) is None:
                raise _NotPlain
            given.setdefault(parameter.name, []).append(text)
    return given, others


def _value(parameter: Parameter, texts: list[str]) -> object:
    if parameter.required and not texts:
        raise _NotPlain
    if parameter.is_flag:
        return bool(texts)
    if parameter.multiple:
        return tuple(_converted(text, parameter.takes) for text in texts)
    return _converted(texts[-1], parameter.takes) if texts else parameter.default


def _converted(text: str, takes: Numbers | Sequence[str] | None) -> object:
    if isinstance(takes, Numbers):
        try:
            if (number := takes.kind(text)) in takes:
                return number
        except ValueError:
            pass
    elif takes is None or text in takes:
        return text
    raise _NotPlain
