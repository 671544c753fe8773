"""Actions as data. A feature package's `commands.py` exports `COMMANDS`, and the window builds menus from them.

Keep such a module light: import dialogs and studies inside `run`, so that starting the studio does not load them.
"""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeVar

from PySide6.QtWidgets import QWidget

from counterpoise.model.design import Design
from counterpoise.model.errors import Progress
from counterpoise_studio.document.assessor import Assessor
from counterpoise_studio.document.document import Document

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)
MENUS = ("File", "Edit", "View", "Draw", "Balance", "Order", "Studies", "Help")


class Studio(Protocol):
    """What a command may ask of the studio."""

    @property
    def document(self) -> Document: ...

    @property
    def assessor(self) -> Assessor: ...

    @property
    def window(self) -> QWidget:
        """The parent for dialogs and workers."""

    @property
    def canvas(self) -> QWidget: ...

    def say(self, message: str) -> None:
        """A passing message in the status line."""

    def hint(self, message: str) -> None:
        """The standing line that says how to use the active tool."""

    def complain(self, error: Exception | str) -> None:
        """Show why something could not be done, without blocking, and select the items at fault."""

    def ask_open_path(self, title: str, filters: str) -> Path | None:
        """`filters` as Qt spells them: `Tables (*.csv *.xlsx);;All files (*)`."""

    def ask_save_path(self, title: str, filters: str, name: str = "") -> Path | None:
        """The path has one of the filters' suffixes, and the user has agreed to replace any file that is there."""

    def start_design(self, design: Design) -> bool:
        """Open a new, unsaved design after asking about unsaved changes; False if the user declines."""

    def plot_tab(self, title: str, make: Callable[[], W]) -> W:
        """Bring a tab among the plots to the front; `make` is called only the first time."""

    def show_verdict_plot(self) -> None:
        """Bring the plot that goes with the verdict to the front."""

    def panel(self, title: str, make: Callable[[], W]) -> W:
        """The same for one of the steps, or for a study's panel, which takes their place until it is closed."""

    def run(self, command: str) -> None:
        """Run the command with this plain text."""

    def attempt(self, action: Callable[[], object]) -> object:
        """Do something for the user, and show why if it cannot be done."""

    def in_background(self, message: str, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        """Show `message` while `work` runs off the window's thread. Failures are shown, those of `done` too."""

    def refresh_commands(self) -> None:
        """Ask every command for `enabled` and `checked` again. Edits, selections and commands do so by themselves."""


@dataclass(frozen=True, kw_only=True)
class Command:
    """A `DesignError`, `InfeasibleError` or `OSError` that `run` raises is shown to the user as a message."""

    text: str
    """With `&` before the access key, and `…` at the end if it asks for more."""
    run: Callable[[Studio], object]
    menu: str
    """One of `MENUS`, or a submenu of one, as in `File/Export`."""
    tooltip: str = ""
    shortcut: str = ""
    """As in `Ctrl+B`; several are separated by ` | `."""
    icon: str = ""
    toolbar: bool = False
    group: str = ""
    """Commands of one group stand together, between separators."""
    enabled: Callable[[Studio], bool] | None = None
    checked: Callable[[Studio], bool] | None = None
    """Given for a switch or a tool."""

    @property
    def name(self) -> str:
        """The plain text, by which tests and other commands find it."""
        return self.text.replace("&", "").removesuffix("…").removesuffix("...")


def has_input(studio: Studio) -> bool:
    """For `Command.enabled`."""
    return bool(studio.document.design.inputs)


def late(name: str) -> Callable[..., Any]:
    """The studio's `module:name`, imported when it is first called, so that the window starts without it."""
    return lambda *arguments: pkgutil.resolve_name(f"counterpoise_studio.{name}")(*arguments)


def opening(dialog: str) -> Callable[[Studio], object]:
    """For `Command.run`; see `late`."""
    return lambda studio: late(dialog)(studio).open()


def showing(title: str, panel: str) -> Callable[[Studio], Any]:
    return lambda studio: studio.panel(title, lambda: late(panel)(studio))
