"""Forms for what is asked of a part, and for a part that the user owns."""

from dataclasses import replace

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, Path
from counterpoise.parts.kind import Figures, Kind
from counterpoise.parts.refusals import taking
from counterpoise.parts.requirements import choice_of
from counterpoise.parts.sizing import KINDS, makes_for
from counterpoise.parts.stock import load_stock
from counterpoise_studio.document.document import Document
from counterpoise_studio.ordering.slots import Slot
from counterpoise_studio.widgets.form_rows import FormRow, record_rows
from counterpoise_studio.widgets.forms import DesignForm

_ALWAYS = ("max_diameter", "max_length", "finish", "note")
_RESHAPING = ("make", "stock", "material", "section", "loops", "loop_height", "ends", "leg_length", "ripple")
"""A part that was made to order for other values of these is no longer what is asked for."""


class _SlotForm(DesignForm):
    """`kind` is that of the part that the slot has at present."""

    def __init__(self, document: Document, duty: bool = False) -> None:
        self.duty = duty
        self.slot: Slot | None = None
        self.kind: Kind = Figures
        super().__init__(document, ("parts",))

    def show_slot(self, slot: Slot | None, kind: Kind) -> None:
        self.slot, self.kind = slot, kind
        self.refresh()

    @property
    def name(self) -> str | None:
        return self.slot.name if self.slot and self.slot.name in self.document.design.balancers else None

    def _with_choices(self, rows: list[FormRow]) -> list[FormRow]:
        """Materials are picked from a list, and the kinds from those that suit the balancer."""
        try:
            materials = [each.name for each in getattr(load_stock(), self.kind.use)] if self.kind.use else []
        except DesignError:
            materials = []  # The panel says what is wrong with the user's file.
        makes = makes_for(self.document.design.balancers[self.name or ""])
        lists = {"make": ("automatic", *makes), "material": ("", *dict.fromkeys(materials))}
        return [
            row._replace(shape=row.shape._replace(form="choice"), choices=lists[str(row.path[-1])])
            if row.path[-1] in lists
            else row
            for row in rows
        ]

    def refresh(self) -> None:
        super().refresh()
        for path, editor in self.editors.items():
            if path[-1] == "material":
                editor.setItemText(0, "The usual one")


class RequirementsForm(_SlotForm):
    """The `duty` alone, or all else."""

    def root(self) -> Design:
        """A balancer of which nothing is asked yet shows the defaults."""
        design = self.document.design
        return design if self.name is None or self.name in design.parts else taking(design, self.name, {})

    def rows(self) -> list[FormRow]:
        if self.name is None:
            return []
        design = self.root()
        asked = dict.fromkeys(("make", *self.kind.asks, *_ALWAYS))
        # What the element states itself is not asked again.
        fields = [
            key for key in asked if (key == "duty") == self.duty and not hasattr(design.balancers[self.name], key)
        ]
        return self._with_choices(record_rows(design, design, ("parts", self.name), fields, ()))

    def store(self, root: Design, path: Path) -> None:
        name = str(path[1])
        choice = choice_of(root, name)
        if path[-1] in _RESHAPING and all(part.source == "made_to_order" for part in choice.chosen):
            choice = replace(choice, chosen=())
        if path[-1] == "make" and KINDS.get(choice.make, self.kind).use != self.kind.use:
            choice = replace(choice, material="")
        super().store(replace(root, parts=root.parts.put(name, choice)), path)


class OwnedForm(_SlotForm):
    """Empty unless the slot has a part that exists already."""

    def rows(self) -> list[FormRow]:
        if self.slot is None or self.name is None:
            return []
        design, at = self.document.design, self.slot.bar
        chosen = choice_of(design, self.name).chosen
        if at >= len(chosen) or chosen[at].source == "made_to_order":
            return []
        skip = ("source",) if self.kind.use else ("source", "material")
        rows = record_rows(design, design, ("parts", self.name, "chosen", at), None, skip)
        return self._with_choices(sorted(rows, key=lambda row: row.path[-1] in ("supplier", "part_number", "mass")))
