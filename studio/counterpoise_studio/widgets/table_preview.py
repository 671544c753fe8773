"""The dialog in which a user confirms the columns and units of a table before it is imported."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from counterpoise.files.table_columns import ColumnChoice, Imported, Wanted, passed_over, recognise, take
from counterpoise.files.tables import DataTable, read_table
from counterpoise.model import units
from counterpoise.model.errors import DesignError
from counterpoise_studio.widgets import theme
from counterpoise_studio.widgets.controls import ChoiceBox, ErrorLabel

TABLE_FILTERS = "Tables (*.csv *.xlsx *.tsv *.txt);;All files (*)"
_PREVIEW_ROWS = 100
_USUAL_UNITS = {
    units.LENGTH: "mm cm m in ft",
    units.ANGLE: "deg rad",
    units.MASS: "kg g lb oz",
    units.FORCE: "N daN kN kgf lbf",
    units.MOMENT: "N*m N*mm N*cm kN*m lbf*in lbf*ft",
    units.RATE: "N/mm N/m N/cm lbf/in",
    units.TORSION_RATE: "N*m/rad N*m/deg N*mm/deg lbf*in/deg",
    units.PRESSURE: "bar MPa GPa psi ksi",
}
Guess = Callable[[DataTable, Sequence[Wanted]], Mapping[str, ColumnChoice]]


class TablePreview(QDialog):
    """`imported` holds what the present choices give, or None while `error` says what is wrong with them.

    `check(imported)` may refuse with a `DesignError`. A file that is no table at all raises one here.
    """

    def __init__(
        self,
        parent: QWidget | None,
        path: Path,
        wanted: Sequence[Wanted],
        *,
        title: str = "Import a table",
        system: units.UnitSystem = "metric",
        guess: Guess = recognise,
        check: Callable[[Imported], object] | None = None,
    ) -> None:
        self.table = read_table(path)
        super().__init__(parent)
        self.setWindowTitle(f"{title}: {path.name}")
        self.imported: Imported | None = None
        self._path, self._wanted, self._system, self._guess, self._check = path, wanted, system, guess, check
        self.columns = {each.key: ChoiceBox() for each in wanted}
        self.units = {each.key: ChoiceBox() for each in wanted if each.dimension not in (None, units.NUMBER)}
        self.ranges = {each.key: QLabel(textFormat=Qt.TextFormat.PlainText) for each in wanted}
        self.sheet, self.decimal = QComboBox(), QComboBox()
        self.cells = QTableWidget()
        self.cells.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.error = ErrorLabel()
        self._count = QLabel()
        self.remarks = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self._file_row())
        layout.addWidget(self.cells, 1)
        layout.addWidget(self._choice_rows())
        layout.addWidget(self.remarks)
        layout.addWidget(self.error)
        layout.addWidget(buttons)
        self.import_button.setDefault(True)
        self.resize(720, min(400 + 28 * len(wanted), 660))
        self._show_table()

    def _file_row(self) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(self._count, 1)
        self.sheet.addItems(self.table.sheets)
        self.sheet.setCurrentText(self.table.sheet)
        for text, mark in (("As the file shows", None), ("Point: 1,250.5", "."), ("Comma: 1.250,5", ",")):
            self.decimal.addItem(text, mark)
        for text, box in (("&Sheet", self.sheet), ("&Decimal mark", self.decimal)):
            if box.count() > 1:
                label = QLabel(text)
                label.setBuddy(box)
                row.addWidget(label)
                row.addWidget(box)
                box.currentIndexChanged.connect(self._read_again)
        return row

    def _choice_rows(self) -> QScrollArea:
        holder = QWidget()
        grid = QGridLayout(holder)
        for column, text in enumerate(("", "Column", "Unit", "Read as")):
            grid.addWidget(QLabel(f"<b>{text}</b>"), 0, column)
            grid.setColumnStretch(column, (0, 3, 1, 3)[column])
        for row, each in enumerate(self._wanted, start=1):
            grid.addWidget(QLabel(each.label, textFormat=Qt.TextFormat.PlainText), row, 0)
            grid.addWidget(box := self.columns[each.key], row, 1)
            box.setAccessibleName(f"Column of {each.label}")
            box.currentIndexChanged.connect(partial(self._column_chosen, each))
            if (unit := self.units.get(each.key)) is not None:
                grid.addWidget(unit, row, 2)
                unit.setAccessibleName(f"Unit of {each.label}")
                unit.setMinimumContentsLength(9)
                unit.currentIndexChanged.connect(self._try_choices)
            grid.addWidget(self.ranges[each.key], row, 3)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setWidget(holder)
        area.setFixedHeight(min(holder.sizeHint().height() + 2, 370))
        return area

    def _read_again(self) -> None:
        headings = [column.heading for column in self.table.columns]
        try:
            sheet = self.sheet.currentText() or None
            self.table = read_table(self._path, sheet=sheet, decimal=self.decimal.currentData())
        except DesignError as error:
            self._conclude(None, error)
            return
        self._show_table(self.choices if headings == [column.heading for column in self.table.columns] else None)

    def _show_table(self, choices: Mapping[str, ColumnChoice] | None = None) -> None:
        table, count = self.table, min(self.table.row_count, _PREVIEW_ROWS)
        self._count.setText(f"{table.row_count:,} rows. Check that each column and its unit are the right ones.")
        self.cells.setColumnCount(len(table.columns))
        self.cells.setRowCount(count)
        self.cells.setHorizontalHeaderLabels([column.heading for column in table.columns])
        self.cells.setVerticalHeaderLabels([str(row) for row in table.columns[0].rows[:count]])
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        for at, column in enumerate(table.columns):
            for row, text in enumerate(column.texts[:count]):
                self.cells.setItem(row, at, QTableWidgetItem(text[:60]))
        self.cells.resizeColumnsToContents()
        choices = self._guess(table, self._wanted) if choices is None else choices
        for each in self._wanted:
            box, choice = self.columns[each.key], choices.get(each.key)
            box.blockSignals(True)
            box.clear()
            box.addItems(["Choose…" if each.required else "Not in this table", *(c.heading for c in table.columns)])
            box.setCurrentIndex(0 if choice is None else choice.column + 1)
            box.blockSignals(False)
            self._offer_units(each, None if choice is None else choice.unit)
        self._try_choices()

    def _column_chosen(self, each: Wanted, _index: int) -> None:
        self._offer_units(each, None)
        self._try_choices()

    def _offer_units(self, each: Wanted, chosen: str | None) -> None:
        """The file's own unit comes first. Where it has none, the user must choose: a guess could be out by 25.4."""
        if each.key not in self.units or each.dimension is None:
            return
        box, at = self.units[each.key], self.columns[each.key].currentIndex() - 1
        own = self.table.columns[at].range_ends[1].unit if at >= 0 else ""
        usual = _USUAL_UNITS.get(each.dimension, "").split() or [units.display_unit(each.dimension, self._system)]
        box.blockSignals(True)
        box.clear()
        box.addItem(units.pretty_unit(own) or ("Choose…" if at >= 0 else ""), None)
        for unit in dict.fromkeys([*usual, chosen or usual[0]]):
            if unit != own or not self.table.columns[at].unit_in_heading:
                box.addItem(units.pretty_unit(unit), unit)
        box.setCurrentIndex(max(box.findData(chosen), 0) if chosen else 0)
        box.setEnabled(at >= 0)
        box.blockSignals(False)

    @property
    def choices(self) -> dict[str, ColumnChoice]:
        return {
            key: ColumnChoice(box.currentIndex() - 1, self.units[key].currentData() if key in self.units else None)
            for key, box in self.columns.items()
            if box.currentIndex() > 0
        }

    def _try_choices(self) -> None:
        choices, colours = self.choices, theme.colours()
        used = {choice.column for choice in choices.values()}
        for at in range(self.cells.columnCount()):
            for row in range(self.cells.rowCount()):
                if (item := self.cells.item(row, at)) is not None:
                    item.setForeground(QColor(colours.text if at in used else colours.muted))
        for each in self._wanted:
            self.ranges[each.key].setText(self._range(each, choices))
        try:
            for each in self._wanted:
                if each.key not in choices and each.required:
                    doubt = passed_over(self.table, each, None, used)
                    raise DesignError(f"Choose the column that holds '{each.label}'{f': {doubt}' if doubt else ''}.")
                if each.key in choices and each.key in self.units:
                    at, unit = choices[each.key]
                    if not (unit or self.table.columns[at].range_ends[1].unit):
                        raise DesignError(f"The file does not say in which unit '{each.label}' is. Choose one.")
            imported = take(self.table, self._wanted, choices)
            if self._check is not None:
                self._check(imported)
        except DesignError as error:
            self._conclude(None, error)
        else:
            self._conclude(imported, "")

    def _range(self, each: Wanted, choices: Mapping[str, ColumnChoice]) -> str:
        """The extremes in the units on display, where a wrong unit or decimal mark is plain to see."""
        if each.key not in choices or each.dimension is None:
            return ""
        try:
            read = take(self.table, [each._replace(gaps=True, required=False)], choices).numbers.values()
        except DesignError:
            return ""
        numbers = [number for ends in read for number in ends.tolist() if not math.isnan(number)]
        if not numbers:
            return "no numbers"
        return " to ".join(units.format_quantity(pick(numbers), each.dimension, self._system) for pick in (min, max))

    def _conclude(self, imported: Imported | None, error: object) -> None:
        self.imported = imported
        self.remarks.setText(" ".join(imported.remarks[:4]) if imported else "")
        self.remarks.setVisible(bool(self.remarks.text()))
        self.error.tell(str(error).removeprefix(f"{self._path}: "))
        self.import_button.setEnabled(imported is not None)


def confirm_table(
    parent: QWidget,
    path: Path,
    wanted: Sequence[Wanted],
    *,
    title: str = "Import a table",
    system: units.UnitSystem = "metric",
    guess: Guess = recognise,
    check: Callable[[Imported], object] | None = None,
) -> Imported | None:
    """Show the preview and wait; None if the user cancels."""
    dialog = TablePreview(parent, path, wanted, title=title, system=system, guess=guess, check=check)
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return dialog.imported if accepted else None
