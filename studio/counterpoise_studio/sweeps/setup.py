"""The grid of a sweep: which settings it goes through, from where to where, in how many steps."""

from collections.abc import Callable, Container
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QMenu, QVBoxLayout, QWidget

from counterpoise.edits.vary import starting_bounds
from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, Path, describe
from counterpoise.model.expressions import evaluate
from counterpoise.model.plans import Sweep
from counterpoise.model.settings import setting_dimension, setting_path, setting_paths
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table
from counterpoise.model.units import ANGLE, LENGTH, display_unit, in_unit
from counterpoise.model.validate import validate
from counterpoise.studies.tolerance.formulas import resizing_note
from counterpoise_studio.sweeps.state import SweepState
from counterpoise_studio.widgets.controls import ErrorLabel, small_button
from counterpoise_studio.widgets.fields import TextField, ValueField, WholeField

_STEPS = 21


def _starting_span(design: Design, setting: str) -> tuple[Value, Value, int]:
    """A rate or a mass goes up to twice its value: the optimiser's bounds would leave too few steps near it."""
    low, high = starting_bounds(design, setting)
    scope, dimension = validate(design).scope, setting_dimension(design, setting)
    value = evaluate(schema.get(design, setting_path(design, setting)), scope)
    if dimension not in (ANGLE, LENGTH) and 0 < 2 * value < evaluate(high, scope):
        high = in_unit(2 * value, display_unit(dimension, design.view.units), 3)
    return low, high, _STEPS


def fill_with_settings(menu: QMenu, design: Design, skip: Container[str], chosen: Callable[[str], object]) -> None:
    """The parameters, then a submenu for each element, joint and body."""
    menu.clear()
    submenus: dict[str, QMenu] = {}
    for setting in setting_paths(design):
        item, _, field = setting.partition(".")
        if setting not in skip:
            if field and item not in submenus:
                submenus[item] = menu.addMenu(item.replace("&", "&&"))
            (submenus[item] if field else menu).addAction((field or item).replace("&", "&&"), partial(chosen, setting))


class SweepSetup(QWidget):
    """Each change is an edit of the design. `fields` holds the from, to and steps of each setting."""

    def __init__(self, state: SweepState) -> None:
        super().__init__()
        self._state, self._document = state, state.document
        self.fields: dict[tuple[str, int], TextField] = {}
        self.optimise = QCheckBox("Optimise at each point")
        self.optimise.setToolTip("Let Balance choose what is ticked to vary, anew for each point")
        self.optimise.clicked.connect(self._set_optimise)
        self.error, self.warning = ErrorLabel(), QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._built_for: object = None
        self._rows = QWidget()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        for widget in (self._rows, self.error, self.warning, self.optimise):
            self._column.addWidget(widget)
        state.changed.connect(self._refresh)
        self._refresh()

    @property
    def plan(self) -> Sweep | None:
        return self._document.design.sweeps.get(self._state.name)

    def add(self, setting: str, new: bool = False) -> None:
        """Sweep one more setting, or with `new` begin another sweep with it."""
        design, name, plan = self._document.design, self._state.name, self.plan
        if new or plan is None:
            stem, taken = setting.replace(".", " "), self._state.names
            name = next(n for n in (stem, *(f"{stem} {k}" for k in range(2, len(taken) + 3))) if n not in taken)
            design = schema.put(design, ("sweeps", name), Sweep(vary=Table()))
        path = ("sweeps", name, "vary", setting)
        if self._attempt(lambda: schema.put(design, path, _starting_span(self._document.design, setting))):
            self._state.choose(name)

    def _remove(self, setting: str) -> None:
        self._attempt(lambda: schema.remove(self._document.design, ("sweeps", self._state.name, "vary", setting)))

    def _set_optimise(self, checked: bool) -> None:
        self._attempt(lambda: schema.put(self._document.design, ("sweeps", self._state.name, "optimize"), checked))

    def _attempt(self, change: Callable[[], Design]) -> bool:
        try:
            self._document.edit(change(), "Change sweep")
        except DesignError as error:
            self.error.tell(str(error))
            return False
        return True

    def _put(self, path: Path, value: Value) -> None:
        try:
            self._document.edit(schema.put(self._document.design, path, value), "Change sweep")
        except DesignError as error:
            raise DesignError(str(error).removeprefix(f"{describe(path)}: ")) from None

    def commit(self) -> bool:
        """Accept what is still being typed; False if a field is wrong."""
        return not [field for field in list(self.fields.values()) if not field.commit()]

    def _refresh(self) -> None:
        plan, design = self.plan, self._document.design
        spans = dict(plan.vary) if plan else {}
        wanted = self._state.name, [(setting, setting_dimension(design, setting)) for setting in spans]
        if wanted != self._built_for:
            self._built_for = wanted
            self._rebuild(list(spans))
        for (setting, part), field in self.fields.items():
            field.set_value(spans[setting][part])
        self.error.tell(next((field.error for field in self.fields.values() if field.error), ""))
        self.warning.setText(resizing_note(design, spans))
        self.warning.setVisible(bool(self.warning.text()))
        self.optimise.setVisible(plan is not None)
        self.optimise.setChecked(plan is not None and plan.optimize)

    def _rebuild(self, settings: list[str]) -> None:
        for field in self.fields.values():
            field.blockSignals(True)  # Losing the focus must not commit to a sweep that is no longer in view.
        old, self._rows, self.fields = self._rows, QWidget(), {}
        grid = QGridLayout(self._rows)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for line, setting in enumerate(settings):
            grid.addWidget(QLabel(setting, textFormat=Qt.TextFormat.PlainText), 2 * line, 0, 1, 4)
            if len(settings) > 1:
                remove = small_button("remove", f"Do not sweep {setting}", partial(self._remove, setting))
                grid.addWidget(remove, 2 * line, 4, Qt.AlignmentFlag.AlignRight)
            for part, word in enumerate(("from", "to", "steps")):
                put = partial(self._put, ("sweeps", self._state.name, "vary", setting, part))
                dimension = setting_dimension(self._document.design, setting)
                field = ValueField(self._document, dimension, None, put) if part < 2 else WholeField(None, put)
                field.setAccessibleName(f"{setting} {word}")
                field.setProperty("explained", True)
                field.error_changed.connect(self.error.tell)
                self.fields[setting, part] = field
                grid.addWidget(field, 2 * line + 1, (0, 2, 3)[part])
            self.fields[setting, 2].setFixedWidth(52)
            grid.addWidget(QLabel("to"), 2 * line + 1, 1)
            grid.addWidget(QLabel("steps"), 2 * line + 1, 4)
        self._column.replaceWidget(old, self._rows)
        old.hide()
        old.deleteLater()
