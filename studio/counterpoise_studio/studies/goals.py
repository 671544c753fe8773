"""The Goals step: what is asked of the design, from a lid's handle to limits on its parts."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton, QVBoxLayout, QWidget

from counterpoise.edits.vary import swap_shut_and_open
from counterpoise.model import schema
from counterpoise.model.design import Design, owner
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.ordering import USUAL_DUTY
from counterpoise.model.plans import Hand
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import hand_input
from counterpoise.parts.refusals import taking
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.sizing import makes_for
from counterpoise.sketch.retyping import with_new_case
from counterpoise.statics.analysis import Analysis, forces_of
from counterpoise.statics.hand import looks_reversed
from counterpoise.studies.presets import usual_conditions, with_handle
from counterpoise_studio.document.commands import Studio
from counterpoise_studio.document.document import Document
from counterpoise_studio.widgets.controls import Button, ErrorLabel, Foldout, StepPanel, side_by_side, small_button
from counterpoise_studio.widgets.form_rows import FormRow, record_rows
from counterpoise_studio.widgets.forms import DesignForm
from counterpoise_studio.widgets.rich_text import advice, heading, sentence

_LID_GOALS = ("stays_shut", "holds_open", "stays_put", "max_force")
_DUTY = ("optimize", "duty")
_LIMITS = ("max_length", "max_diameter", "max_pin_load", "max_added_mass")
_DRAW = (
    "Draw it with the tools above: the canvas says what to do next. Or start from a "
    "template, which asks for a few dimensions."
)
_NO_LOAD = "It moves, but carries nothing yet. Add a mass or a force, or give a shape its weight."
_ARM = (
    "An arm or a slide should stay where it is put. Balance leaves it the least effort, which friction must then hold."
)
_LID = "A lid, a bed or a flap is judged by the force of a hand instead."


class _ShutAndOpen(DesignForm):
    """The ends of the range of the input that moves the handle."""

    def rows(self) -> list[FormRow]:
        design = self.document.design
        name = hand_input(design) if design.hand else ""
        if not name or design.inputs[name].range is None:
            return []
        _, shut, opened = record_rows(design, design, ("inputs", name), ("range",), ())
        return [shut._replace(label="Shut at", depth=0), opened._replace(label="Open at", depth=0)]


class _Frictions(DesignForm):
    """Of the joints that are moved."""

    def rows(self) -> list[FormRow]:
        design = self.document.design
        return [
            record_rows(design, design, ("joints", joint), ("friction",), ())[0]._replace(label=f"Friction at {joint}")
            for joint in dict.fromkeys(map(owner, moving_inputs(design)))
        ]


class _Duty(DesignForm):
    """One for all the parts, those still to be suggested included. The Order step has each part's own."""

    def root(self) -> Design:
        design = self.document.design
        stated = (choice_of(design, name).duty for name in design.balancers)
        return schema.put(design, _DUTY, next(filter(None, stated), design.optimize.duty or USUAL_DUTY))

    def rows(self) -> list[FormRow]:
        design = self.document.design
        return [record_rows(design, design, _DUTY[:1], _DUTY[1:], ())[0]._replace(label="Parts must last")]

    def store(self, root: Design, path: Path) -> None:
        for name, element in root.balancers.items():
            if makes_for(element):
                root = taking(root, name, {"duty": root.optimize.duty or USUAL_DUTY})
        super().store(root, path)


def _without_handle(design: Design) -> Design:
    design = schema.remove(design, ("hand",))
    by_hand = design.optimize.objective == "hand_force"
    return schema.put(design, ("optimize", "objective"), "peak_effort") if by_hand else design


def _with_condition(condition: str, design: Design) -> Design:
    return schema.put(design, ("optimize", "require"), (*design.optimize.require, condition))


def _remark(analysis: Analysis | None) -> str:
    with suppress(DesignError):  # The verdict tells of it.
        return looks_reversed(forces_of(analysis)) if analysis and analysis.design.hand else ""
    return ""


def is_ready(document: Document) -> bool:
    """Whether there is something that moves and has a load to be balanced."""
    analysis = document.analysis
    return analysis is not None and any(each.unbalanced_peak > 0 for each in analysis.summary.values())


class GoalsStep(StepPanel):
    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self.studio, self.document = studio, studio.document
        self._forms: list[DesignForm] = []
        self.advice = advice()
        self.template = Button("Start from a template…", partial(studio.run, "New from template"), primary=True)
        self.add_handle = Button("Add a handle", partial(self._edit, with_handle, "Add handle"))
        self.remove_handle = Button("Remove the handle", partial(self._edit, _without_handle, "Remove handle"))
        self.swap = small_button(
            "swap", "Swap shut and open", partial(self._edit, swap_shut_and_open, "Swap shut and open")
        )
        self.swap.setAutoRaise(False)
        self.take_remark = Button("Swap shut and open", self.swap.click)
        self.remark = ErrorLabel()
        self.conditions = QPushButton("Add a usual condition")
        self.conditions.setMenu(QMenu(self.conditions))
        self.conditions.menu().aboutToShow.connect(self._offer_conditions)
        self.next = Button("Next: balance", self._go_on, primary=True)
        self._lay_out()
        self.document.changed.connect(self._show)
        self._show()

    def _form(self, path: Path, *only: str, kind: type[DesignForm] = DesignForm) -> DesignForm:
        width = self.fontMetrics().horizontalAdvance("Greatest part diameter") + 4
        self._forms.append(form := kind(self.document, path, only=only, label_width=width))
        return form

    def _lay_out(self) -> None:
        others = [name for name in schema.fields_of(Hand) if name not in ("at", "temperatures", *_LID_GOALS)]
        self._lid = QWidget()
        column = QVBoxLayout(self._lid)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        for widget in (
            self._form(("hand",), "at"),
            side_by_side(self._form((), kind=_ShutAndOpen), self.swap),
            self.remark,
            self.take_remark,
            self._form(("hand",), *_LID_GOALS, "temperatures"),
        ):
            column.addWidget(widget)
        cases = Button(
            "Add a load case", self._add_case, "The same mechanism with other values, such as a heavier payload"
        )
        self._more = Foldout("More for the lid", self._form(("hand",), *others), self.remove_handle)
        self._duty = self._form((), kind=_Duty)
        self._goals = (
            Foldout("Limits on size, load and room", self._form(("optimize",), *_LIMITS), self._form((), "least_gap")),
            Foldout("Load cases and conditions", cases, self._form(("optimize",), "require"), self.conditions),
        )
        self._arm = (advice(_ARM), self._form((), kind=_Frictions), advice(_LID), self.add_handle)
        self._title = heading("")
        self.body.add(self._title, self.advice, self.template, *self._arm, self._lid, self._duty, self._more)
        self.body.add(*self._goals)
        self.foot.addWidget(self.next)

    @property
    def editors(self) -> dict[Path, Any]:
        return {path: editor for form in self._forms for path, editor in form.editors.items()}

    def _show(self) -> None:
        document, design = self.document, self.document.design
        if document.previewing or document.solving:
            return
        ready = is_ready(document)
        self.advice.setText(_NO_LOAD if document.analysis and design.inputs else _DRAW)
        self._title.setText("<b>What must it do?</b>" if ready else "<b>First, the mechanism</b>")
        self.advice.setVisible(not ready)
        self.template.setVisible(not design.points)
        for offer in self._arm:
            offer.setVisible(ready and design.hand is None)
        for part in (self._lid, self._more):
            part.setVisible(design.hand is not None)
        self.remark.tell(sentence(_remark(document.analysis)))
        self.take_remark.setVisible(bool(self.remark.text()))
        self._duty.setVisible(ready)
        for foldout in self._goals:
            foldout.setVisible(bool(design.inputs))
        self.next.setEnabled(ready)

    def _edit(self, change: Callable[[Design], Design], label: str) -> None:
        self.studio.attempt(lambda: self.document.edit(change(self.document.design), label))

    def _add_case(self) -> None:
        design, path = with_new_case(self.document.design)
        self.document.edit(design, "Add a load case", [path])

    def _go_on(self) -> None:
        if all(form.commit() for form in self._forms):
            wanted = self.document.design.balancers and not self.studio.assessor.finished_and_good
            self.studio.run("Balance" if wanted else "Balance settings")

    def _offer_conditions(self) -> None:
        menu, analysis = self.conditions.menu(), self.document.analysis
        menu.clear()
        for label, condition in usual_conditions(analysis).items() if analysis else ():
            if condition not in self.document.design.optimize.require:
                menu.addAction(label, partial(self._edit, partial(_with_condition, condition), "Add condition"))
        if menu.isEmpty():
            menu.addAction("Add a balancer first").setEnabled(False)
