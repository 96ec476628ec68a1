"""The exceptions, and the warning."""

from collections.abc import Sequence


class Error(Exception):
    """A failure in groeb. It prints as the prompt would show it, and loses no definition."""

    def __init__(
        self,
        message: str,
        *,
        hints: Sequence[str] = (),
        kind: str = "invalid",
        report: str | None = None,
        span: tuple[int, int] | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        """What is wrong."""
        self.hints = list(hints)
        """What to do about it."""
        self.kind = kind
        """One of "syntax", "invalid", "time limit", "memory limit" and "bug"."""
        self.report = report or "\n".join([message, *(f"hint: {hint}" for hint in hints)])
        """All of it, with the line of code."""
        self.span = span
        """The place is `code[span[0]:span[1]]`."""
        self.line = line
        """Counted from one."""
        self.column = column
        """Counted from one."""

    @property
    def hint(self) -> str | None:
        """The hints as one text."""
        return "\n".join(self.hints) or None

    def __str__(self) -> str:
        return self.report.removeprefix("error: ")


class NotAlgebraicError(Error, ValueError):
    """An expression has a part that groeb cannot take."""

    def __init__(self, message: str, *, hints: Sequence[str] = (), expression: object = None) -> None:
        super().__init__(message, hints=hints)
        self.expression = expression
        """That part."""


class Note(UserWarning):
    """A remark that is no result, such as what a solution assumes about its parameters."""
