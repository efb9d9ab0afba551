"""What can go wrong, and what is only worth a remark."""


class Error(Exception):
    """The base of all errors of this package."""


class InputError(Error, ValueError):
    """The input or an option is at fault."""


class TextError(InputError):
    """A fault at a byte offset of some text. Whoever knows the text turns it into a line and a column."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message, offset)
        self.message, self.offset = message, offset

    def __str__(self) -> str:
        return self.message


class CheckError(Error):
    """A result could not be confirmed, and so is withheld."""


class RunError(Error):
    """Something around the computation failed: an outside program, a cluster, the disk or the memory."""


class Note(UserWarning):
    """The input was taken in a way that its author should know of."""
