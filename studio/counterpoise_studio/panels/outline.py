"""The tree of everything in the design. It mirrors the selection, and renames with references following."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QEvent, QItemSelectionModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from counterpoise.edits import items
from counterpoise.model.cables import Pulley
from counterpoise.model.design import GROUND, Design
from counterpoise.model.errors import DesignError, Path
from counterpoise_studio.document.document import Document
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.form_rows import label_for

_TABLES = ("balancers", "loads", "shapes", "pulleys", "zones", "inputs", "bodies", "joints", "couplings", "cases")
_RENAMED = ("balancers", "loads", "bodies", "joints", "shapes", "pulleys", "zones", "cases")


class _Line(NamedTuple):
    path: Path
    parent: Path | None
    text: str
    note: str = ""


def _note(entry: object) -> str:
    """Its kind, or the body that it is on."""
    if isinstance(entry, Pulley):
        return "cam" if entry.profile else ""
    return f"on {entry.body}" if hasattr(entry, "body") else getattr(entry, "type", "").replace("_", " ")


def _lines(design: Design) -> Iterator[_Line]:
    yield _Line((), None, design.name or "Design")
    for table in _TABLES:
        if entries := getattr(design, table):
            yield _Line((table,), None, label_for(table))
        for name, entry in entries.items():
            yield _Line((table, name), (table,), name, _note(entry))
            for point in getattr(entry, "points", ()):
                yield _Line((table, name, "points", point), (table, name), point)
    if design.underlay is not None:
        yield _Line(("underlay",), None, "Underlay")


class _Item(QTreeWidgetItem):
    path: Path


class OutlineTree(QTreeWidget):
    """`lines` holds the tree's items by their path in the design."""

    complained = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.lines: dict[Path, _Item] = {}
        self._listed: list[_Line] = []
        self._selecting = False
        self.setAccessibleName("Outline")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setUniformRowHeights(True)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.itemSelectionChanged.connect(self._select)
        self.itemDoubleClicked.connect(self.start_renaming)
        # Queued, because renaming rebuilds the tree whose item is still being edited.
        self.itemChanged.connect(self._rename, Qt.ConnectionType.QueuedConnection)
        document.edited.connect(self._refresh)
        document.selection_changed.connect(self._show_selection)
        theme.notifier().changed.connect(self._rebuild)
        self._refresh()

    def _refresh(self) -> None:
        if (lines := list(_lines(self.document.design))) != self._listed:
            self._listed = lines
            self._rebuild()

    def _rebuild(self) -> None:
        expanded = {path: item.isExpanded() for path, item in self.lines.items()}
        scrolled, muted = self.verticalScrollBar().value(), QColor(theme.colours().muted)
        bold = self.font()
        bold.setBold(True)
        with QSignalBlocker(self):
            self.clear()
            self.lines = {}
            for line in self._listed:
                item = self.lines[line.path] = _Item([line.text, line.note])
                item.path = line.path
                item.setForeground(1, muted)
                if line.parent is None:
                    item.setFont(0, bold)
                    self.addTopLevelItem(item)
                    item.setFirstColumnSpanned(True)
                else:
                    self.lines[line.parent].addChild(item)
                    if line.path[0] in _RENAMED and line.path != ("bodies", GROUND):
                        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setExpanded(expanded.get(line.path, line.parent is None))
        self.executeDelayedItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        self._show_selection()

    def _select(self) -> None:
        paths = [item.path for item in self.selectedItems() if isinstance(item, _Item)]
        self._selecting = True
        try:
            self.document.select(paths)
        finally:
            self._selecting = False

    def _show_selection(self) -> None:
        if self._selecting:
            return
        chosen = [self.lines[path] for path in self.document.selection if path in self.lines]
        with QSignalBlocker(self):
            self.clearSelection()
            for item in chosen:
                item.setSelected(True)
            if chosen:
                self.setCurrentItem(chosen[0], 0, QItemSelectionModel.SelectionFlag.NoUpdate)
        if chosen:
            self.scrollToItem(chosen[0])

    def start_renaming(self) -> None:
        item = self.currentItem()
        if item is not None and item.flags() & Qt.ItemFlag.ItemIsEditable:
            self.editItem(item, 0)

    def _rename(self) -> None:
        line = next((line for line in self._listed if self.lines[line.path].text(0) != line.text), None)
        if line is None:
            return
        name = self.lines[line.path].text(0)
        with QSignalBlocker(self):
            self.lines[line.path].setText(0, line.text)
        try:
            rename(self.document, line.path, name)
        except DesignError as error:
            self.complained.emit(error)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_F2:
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                self.start_renaming()
            return True
        return super().event(event)


def rename(document: Document, path: Path, name: str) -> None:
    """One undo step, after which whatever was selected still is."""
    moved = (*path[:-1], name.strip())
    selection = [(*moved, *each[len(path) :]) if each[: len(path)] == path else each for each in document.selection]
    document.edit(items.rename(document.design, path, name), f"Rename {path[-1]}", selection)
