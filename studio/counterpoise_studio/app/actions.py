"""Menus and the toolbar, built from commands."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from counterpoise_studio.document.commands import MENUS, Command, Studio
from counterpoise_studio.widgets import theme

# Groups that close their menu, whichever package comes first.
_LAST_GROUPS = ("plots", "appearance", "panels", "quit")


def _add_in_groups(to: QMenu | QToolBar, actions: Iterable[tuple[str, QAction]]) -> None:
    groups: dict[str, list[QAction]] = {}
    for group, action in actions:
        groups.setdefault(group, []).append(action)
    for index, name in enumerate(sorted(groups, key=lambda name: name in _LAST_GROUPS)):
        if index:
            to.addSeparator()
        to.addActions(groups[name])


class Actions:
    """One `QAction` a command. `menus` holds the menus and submenus by their path, as in `File/Export`."""

    def __init__(
        self, window: QMainWindow, toolbar: QToolBar, commands: Sequence[Command], run: Callable[[Command], object]
    ) -> None:
        self._actions = {command: self._action(window, command, run) for command in commands}
        self._named = {command.name: action for command, action in self._actions.items()}
        self.menus: dict[str, QMenu] = {}
        for title in MENUS:
            self._fill(window.menuBar().addMenu(f"&{title}"), title)
        self._fill_toolbar(toolbar)

    def __getitem__(self, name: str) -> QAction:
        """The action of the command with this plain text."""
        return self._named[name]

    @property
    def commands(self) -> list[Command]:
        return list(self._actions)

    @staticmethod
    def _action(window: QMainWindow, command: Command, run: Callable[[Command], object]) -> QAction:
        action = QAction(theme.icon(command.icon), command.text, window)
        action.setShortcuts([QKeySequence(keys) for keys in command.shortcut.split(" | ") if keys])
        action.setCheckable(command.checked is not None)
        action.setIconText(command.name)
        action.setStatusTip(command.tooltip)
        keys = escape(action.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
        title = f"<nobr><b>{escape(command.name)}</b>{f' ({keys})' if keys else ''}</nobr>"
        action.setToolTip(f"{title}<br>{escape(command.tooltip)}" if command.tooltip else title)
        action.triggered.connect(partial(lambda command, _checked=False: run(command), command))
        window.addAction(action)
        return action

    def _fill(self, menu: QMenu, path: str) -> None:
        """A submenu stands where its first command would."""
        self.menus[path] = menu
        entries: list[tuple[str, QAction]] = []
        for command, action in self._actions.items():
            if command.menu == path:
                entries.append((command.group, action))
            elif command.menu.startswith(f"{path}/"):
                title = command.menu.removeprefix(f"{path}/").partition("/")[0]
                if f"{path}/{title}" not in self.menus:
                    self._fill(submenu := QMenu(title, menu), f"{path}/{title}")
                    entries.append((command.group, submenu.menuAction()))
        _add_in_groups(menu, entries)

    def _fill_toolbar(self, toolbar: QToolBar) -> None:
        """The studies stand at its far end, above the place where their panels open."""
        pictured = ((command.group, action) for command, action in self._actions.items() if command.toolbar)
        _add_in_groups(toolbar, pictured)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        toolbar.addWidget(gap)
        studies = QAction(theme.icon("sweep"), "Studies", toolbar)
        studies.setToolTip("Sweeps, tolerances, measurements and more")
        studies.setMenu(self.menus["Studies"])
        toolbar.addAction(studies)
        if isinstance(button := toolbar.widgetForAction(studies), QToolButton):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def refresh(self, studio: Studio) -> None:
        for command, action in self._actions.items():
            if command.enabled is not None and (enabled := bool(command.enabled(studio))) != action.isEnabled():
                action.setEnabled(enabled)
            if command.checked is not None:
                action.setChecked(bool(command.checked(studio)))
