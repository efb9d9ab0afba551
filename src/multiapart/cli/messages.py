"""What the command says on standard error."""

import sys

_said: set[str] = set()


class ReaderGone(Exception):
    """Standard output was closed, as by `| head`, whose reader has what it wants. Nothing more is said."""


def say(*messages: str, kind: str = "note: ") -> None:
    for message in messages:
        print(f"multiapart: {kind}{message}", file=sys.stderr)


def say_once(*messages: str, about: str | None, kind: str = "note: ") -> None:
    """For one of many files, which mostly get the same notes."""
    for message in messages:
        if about is None or message.startswith(about):
            say(message, kind=kind)
        elif message not in _said:
            _said.add(message)
            say(f"{about}: {message}", kind=kind)


def forget() -> None:
    """At the start of a command, for a process that runs several."""
    _said.clear()
