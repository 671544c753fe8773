"""What goes wrong, said so that the canvas can point at the culprit."""

import difflib
from collections.abc import Callable, Iterable, Iterator

Path = tuple[str | int, ...]
"""The address of anything in a design, such as ("balancers", "spring", "rate") or ("bodies", "arm")."""

Progress = Callable[[float], None]
"""Long work reports the share that is done. The callback cancels the work by raising `Cancelled`."""


class DesignError(ValueError):
    """Bad input. The message names the item and the cause; `items` addresses what is at fault."""

    def __init__(self, message: str, items: Iterable[Path] = ()) -> None:
        super().__init__(message)
        self.items = tuple(items)


class InfeasibleError(Exception):
    """The input is sound, but no answer meets it. The message gives the reason."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def no_progress(_share: float) -> None:
    """The progress callback for callers that do not watch."""


def stages_of(progress: Progress, count: int) -> Iterator[Progress]:
    """A callback for each of `count` equal stages of the work."""

    def stage(index: int) -> Progress:
        return lambda share: progress((index + share) / count)

    return map(stage, range(count))


def describe(path: Path) -> str:
    """A path as the text form spells it: `bodies.arm.points.B[0]`."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).removeprefix(".")


def error_at(path: Path, cause: object) -> DesignError:
    return DesignError(f"{describe(path)}: {cause}" if path else str(cause), [path])


def nearest(word: str, known: Iterable[str]) -> str:
    """The tail of a message about an unknown word: the likely one, or else the choices."""
    choices = list(known)
    folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold()[:100], folded, n=1)
    if close:
        return f"; did you mean '{folded[close[0]]}'?"
    return f"; choose from {', '.join(choices)}" if 0 < len(choices) <= 24 else ""
