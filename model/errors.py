"""The two ways in which an analysis can't give an answer."""

from typing import Any

from .plain_text import printable


class InputError(ValueError):
    """The description is wrong. The message names the file, the key or line, and the cause.

    Args:
        key: the key or line that is wrong, such as "crack[1].a". It may be empty.
        cause: what is wrong with it.
        file: the file that it was read from. Empty by default.

    Each is also an attribute.

    Example:
        >>> import crackfront as cf
        >>> try:
        ...     cf.Material(E=-1, nu=0.3)
        ... except cf.InputError as error:
        ...     print(error.key, "-", error.cause)
        E - must be above 0, not -1
    """

    def __init__(self, key: str, cause: str, file: str = "") -> None:
        super().__init__(key, cause, file)
        self.key = key
        self.cause = cause
        self.file = file

    def __str__(self) -> str:
        return printable(self._message)

    @property
    def _message(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.cause) if part)

    def under(self, parent: str) -> "InputError":
        """The same error, with `parent` in front of its key. An error in another file keeps that file and line."""
        if self.file:
            return InputError(parent, self._message)
        needs_dot = parent and self.key and not self.key.startswith("[")
        separator = "." if needs_dot else ""
        return InputError(parent + separator + self.key, self.cause)


def message_of(error: BaseException | str) -> str:
    """An error's text as it is stored, which doesn't depend on what the console can show."""
    return error._message if isinstance(error, InputError) else str(error)


class AnalysisError(RuntimeError):
    """The description is fine, but the computation failed.

    Attributes:
        result: when `run` raises it, the `Result` with the steps up to the failure.

    Example:
        >>> import crackfront as cf
        >>> def steps_reached(case):
        ...     try:
        ...         return cf.run(case).steps
        ...     except cf.AnalysisError as error:
        ...         return error.result.steps
    """

    result: Any
