"""The errors a user can meet. Each carries the command line's exit code."""

from collections.abc import Iterable


class LandledgerError(Exception):
    """Something the user can mend; the message says how."""

    exit_code = 2


class InputError(LandledgerError):
    """Bad input or settings. Holds every problem found, so that all can be mended at once."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(self.problems))

    def __reduce__(self) -> tuple[type["InputError"], tuple[list[str]]]:
        return type(self), (self.problems,)


class StoreError(LandledgerError):
    """The store or the warehouse cannot be read or written."""


class CheckError(LandledgerError):
    """A blocking check failed, and nothing was published."""

    exit_code = 3


class BusyError(LandledgerError):
    """Another run holds the project."""

    exit_code = 4
