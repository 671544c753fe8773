"""The Order step: each balancer's part, what is asked of it, and the way to the order sheet."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout

from counterpoise.model.errors import DesignError, Path
from counterpoise.parts.kind import Figures, Kind
from counterpoise.parts.order import Order
from counterpoise.parts.refusals import Refusal, WayOut, taking
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.sizing import Sized, design_requirements
from counterpoise_studio.document.commands import Studio
from counterpoise_studio.document.worker import Worker
from counterpoise_studio.ordering import slots
from counterpoise_studio.ordering.choice_forms import OwnedForm, RequirementsForm
from counterpoise_studio.ordering.slots import Slot
from counterpoise_studio.widgets.controls import Button, ChoiceBox, ErrorLabel, Foldout, StepPanel, side_by_side
from counterpoise_studio.widgets.rich_text import advice, paragraphs, rich_label, sentence
from counterpoise_studio.widgets.run_bar import RunBar

_SHARED = ("stock", "duty", "safety_factor")
_NOTHING = "There is nothing to order yet. Draw a balancer, or have one suggested in the Balance step."
_UNFINISHED = "The design is not yet tuned for real parts. Balance does that, and keeps a part that you own."


class OrderStep(StepPanel):
    """`order` is of the open design, or None while its parts are being sized."""

    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._studio, self._document, self._assessor = studio, studio.document, studio.assessor
        self._slots: dict[str, Slot] = {}
        self._kind: Kind = Figures
        self._seek_refusal = False
        self._writer = Worker(self)
        self.balancer, self.fault, self.advice = ChoiceBox(), ErrorLabel(), advice()
        self.balancer.setAccessibleName("Balancer")
        self.status, self.checks, self.remarks = rich_label(), rich_label(), rich_label()
        self.duty, self.requirements = RequirementsForm(self._document, duty=True), RequirementsForm(self._document)
        self.owned, self.run = OwnedForm(self._document), RunBar(self._document, "Catalogue…")
        self.catalogue = self.run.button
        self.catalogue.setToolTip("Balance with the best part of a supplier's list")
        self.own = self._button("I own one", self._own, "Type in a part that you have")
        self.forget = self._button("Forget this part", self._forget, "Go back to a part that is made to order")
        self.share = self._button(
            "Same duty for all", self._share, "Give every balancer this stock, duty and safety factor"
        )
        self.balance = Button("Balance with real parts", self._balance)
        self.preview = Button("Preview", partial(studio.run, "Preview order sheet"), "The order sheet or the report")
        self.export = Button("Export order sheet…", partial(studio.run, "Export order sheet"))
        self.ways_out: list[Button] = []
        self._ways = QVBoxLayout()
        self._lay_out()
        self.balancer.activated.connect(self._picked_slot)
        self.run.asked.connect(partial(studio.attempt, self.import_catalogue))
        self._assessor.changed.connect(self._refresh)
        self._document.selection_changed.connect(self._follow_selection)

    def _button(self, text: str, pressed: Callable[[], object], tooltip: str) -> Button:
        return Button(text, partial(self._studio.attempt, pressed), tooltip)

    def _lay_out(self) -> None:
        self.run.row.insertWidget(0, self.own)
        self.body.add(self.advice, self.balance, self.balancer, self.fault)
        self.body.column.addLayout(self._ways)
        self._for_a_part = (
            self.duty,
            self.run,
            self.remarks,
            self.owned,
            side_by_side(self.forget),
            Foldout("Checks", self.checks),
            Foldout("Material, size and finish", self.requirements, self.share),
        )
        self.body.add(self.status, *self._for_a_part)
        self.foot.addWidget(self.preview)
        self.foot.addWidget(self.export, 1)

    @property
    def editors(self) -> dict[Path, Any]:
        return self.duty.editors | self.requirements.editors | self.owned.editors

    @property
    def order(self) -> Order | None:
        result = self._assessor.result
        return result.order if result and self._document.holds(result.order.design) else None

    # Which part is shown

    @property
    def slot(self) -> Slot | None:
        return self._slots.get(self.balancer.currentText())

    def _go_to(self, slot: Slot) -> None:
        self.balancer.setCurrentIndex(list(self._slots.values()).index(slot))
        self._refresh()

    def _picked_slot(self) -> None:
        if self.slot is not None:
            self._document.select([("balancers", self.slot.name)])
        self._refresh()

    def _follow_selection(self) -> None:
        names = [str(path[1]) for path in self._document.selection if path[0] == "balancers" and len(path) > 1]
        if self.slot and names and self.slot.name not in names and Slot(names[0]) in self._slots.values():
            self._go_to(Slot(names[0]))

    def go_to_refusal(self) -> None:
        """As soon as the parts are sized."""
        self._seek_refusal = True
        self._refresh()

    # Showing it

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        self._follow_selection()

    def _refresh(self) -> None:
        if self.isHidden() or self._document.previewing:
            return
        design, order = self._document.design, self.order
        if (found := slots.slots_of(design)) != self._slots:
            current, self._slots = self.balancer.currentText(), found
            self.balancer.clear()
            self.balancer.addItems(list(found))
            self.balancer.setCurrentText(current)
        if order and self._seek_refusal:
            self._seek_refusal = False
            if order.refusals:
                self._go_to(slots.slot_of(order.refusals[0]))
                return
        slot, working = self.slot, order is None and not self._assessor.problem
        sized = slots.part_or_miss(order, slot) if order else None
        if not working or slot is None:  # What is shown stays until the new figures come, so that nothing jumps.
            self._kind = sized.kind if sized else slots.kind_in(design, slot) if slot else Figures
            self._show_part(order, sized)
        if working:
            self._writer.cancel()
        for widget in (self.checks, *self.ways_out):
            widget.setEnabled(not working)
        self.status.setEnabled(not working and not self._writer.running)
        for form in (self.duty, self.requirements, self.owned):
            form.show_slot(slot, self._kind)
        for widget in self._for_a_part:
            widget.setVisible(slot is not None)
        self.balancer.setVisible(len(self._slots) > 1)
        self.remarks.setVisible(bool(self.remarks.text() and self.owned.editors))
        self.own.setEnabled(sized is not None and not self.owned.editors)
        self.catalogue.setEnabled(self._kind.reader is not None)
        stuck = bool(slot and self._assessor.problem and choice_of(design, slot.name).chosen)
        self.forget.setVisible(bool(self.owned.editors) or stuck)
        self.share.setVisible(len({each.name for each in self._slots.values()}) > 1)
        self.export.setEnabled(slot is not None)

    def _show_part(self, order: Order | None, sized: Sized | None) -> None:
        system, slot, result = self._document.units, self.slot, self._assessor.result
        refusal = slots.refusal_in(order, slot) if order else None
        part = None if refusal else sized
        failures = [f"Fails: {check.sentence(system)}. {check.method}." for check in part.failures] if part else []
        problem = f"It cannot be made: {refusal.reason}." if refusal else sentence(self._assessor.problem)
        self.fault.tell("\n".join(filter(None, [problem, *failures])) if slot else "")
        self._writer.cancel()
        if order and part:  # The remarks on a part try other ways to make it, which takes a while.
            adjusters = result.verdict.adjusters if result else []
            self._writer.start(lambda _: slots.part_html(order, part, adjusters, system), self._show_status)
        else:
            self._show_status("")
        self.checks.setText(slots.checks_html(sized, system) if sized else "")
        unfinished = bool(slot and result and not self._assessor.ready_to_order)
        self.advice.setText(
            _NOTHING if slot is None else _UNFINISHED * (unfinished and not (result and result.verdict.finished))
        )
        self.advice.setVisible(bool(self.advice.text()))
        self.balance.setVisible(unfinished and bool(self._document.design.inputs))
        self.balance.set_primary(unfinished)
        self.export.set_primary(not unfinished)
        self._show_ways_out(refusal)

    def _show_status(self, text: str) -> None:
        self.status.setText(text)
        self.status.setVisible(bool(text))
        self.status.setEnabled(True)

    def _show_ways_out(self, refusal: Refusal | None) -> None:
        for button in self.ways_out:
            button.hide()
            button.deleteLater()
        self.ways_out = []
        for way in refusal.ways_out if refusal else ():
            text = way.text[0].upper() + way.text[1:]
            self.ways_out.append(self._button(text.partition(",")[0], partial(self._take_way_out, way), text))
            self._ways.addWidget(self.ways_out[-1])

    # Edits, each one undo step

    def _balance(self) -> None:
        self._assessor.set_ideal(False)
        self._studio.run("Balance")

    def _change(self, changes: dict[str, object], label: str) -> None:
        if self.slot is not None:
            self._document.edit(taking(self._document.design, self.slot.name, changes), label)

    def _take_way_out(self, way: WayOut) -> None:
        if self.slot is not None and way.changes.get("make") == "spring_on_cable":
            self._document.select([("balancers", self.slot.name)])
            self._studio.run("Put it on a cable")
        else:
            self._change(way.changes, "Change what is asked of the part")

    def _own(self) -> None:
        if (order := self.order) and (sized := slots.part_or_miss(order, self.slot)):
            self.remarks.clear()
            self._document.edit(slots.with_owned(order, sized, self._document.units), "Enter a part")

    def _forget(self) -> None:
        self._change({"chosen": ()}, "Forget the part")

    def _share(self) -> None:
        design = self._document.design
        if self.slot is not None:
            shared = {field: getattr(choice_of(design, self.slot.name), field) for field in _SHARED}
            for slot in self._slots.values():
                design = taking(design, slot.name, shared)
            self._document.edit(design, "Same duty for all parts")

    def import_catalogue(self) -> None:
        from counterpoise.studies.balance.alternatives import Finished
        from counterpoise.studies.balance.finish import finish
        from counterpoise_studio.ordering.catalogues import ask_for_catalogue

        design, slot = self._document.design, self.slot
        requirement = next((each for each in design_requirements(design) if Slot(each.name, each.index) == slot), None)
        if requirement is None:
            raise DesignError("add a spring or a gas spring first")
        if (catalogue := ask_for_catalogue(self._studio, requirement)) is None:
            return

        def done(found: list[Finished]) -> None:
            self.remarks.setText(paragraphs([f"The best of {len(catalogue):,} parts.", *catalogue.remarks]))
            self._document.edit(found[0].design, "Use a catalogue part")

        work = partial(finish, design, catalogues={requirement.name: catalogue}, alternatives=False)
        self.run.start(lambda progress: work(progress=progress), done)
