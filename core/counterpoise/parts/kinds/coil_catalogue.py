"""Suppliers' tables of extension and compression springs."""

import re
from collections import Counter

import numpy as np

from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array
from counterpoise.model.units import FORCE, LENGTH, NUMBER, RATE
from counterpoise.parts.catalogue_reader import (
    IMPOSSIBLE,
    OTHER_COLUMNS,
    OTHER_LENGTHS,
    PART_NUMBER,
    CatalogueReader,
    Columns,
    Range,
    column,
    first_given,
)
from counterpoise.parts.kinds.coil_materials import materials_of
from counterpoise.parts.kinds.coils import coil_rate

_COIL = (
    PART_NUMBER,
    column(
        "wire_diameter",
        "Wire diameter",
        LENGTH,
        "d|wire dia|wire size|wire|Drahtdurchmesser|Draht",
        "length|material|type|grade",
        True,
    ),
    column(
        "outer_diameter",
        "Outside diameter",
        LENGTH,
        "OD|De|Da|Do|outer diameter|outside|outer|external|Außendurchmesser",
    ),
    column("mean_diameter", "Mean diameter", LENGTH, "D|Dm|mean|coil diameter|Windungsdurchmesser"),
    column("inner_diameter", "Inside diameter", LENGTH, "ID|Di|inner diameter|inside dia|Innendurchmesser"),
    column(
        "rated_force",
        "Greatest force",
        FORCE,
        "Fn|Fmax|max load|max force|maximum load|maximum force|rated|Höchstkraft",
    ),
    column(
        "rated_length", "Length at that force", LENGTH, "Ln|Lmax|max length|maximum length|max extended|extended length"
    ),
    column("rated_travel", "Travel to that force", LENGTH, "sn|deflection|extension|travel|Federweg"),
    column(
        "free_length",
        "Free length",
        LENGTH,
        "L0|Lo|free|unloaded|inside hooks|ungespannte|length|Länge",
        f"{OTHER_LENGTHS}|extended|max|maximum|OD|ID|diameter|dia",
        True,
    ),
    column("rate", "Rate", RATE, "R|k|c|spring rate|stiffness|spring constant|Federrate"),
    column("active_coils", "Active coils", NUMBER, "Na|n|if|coils A|coils active|federnde Windungen"),
    column(
        "coils",
        "Total coils",
        NUMBER,
        "Nt|ig|coils T|coils|turns|Windungen|Windungszahl|Gesamtwindungen",
        "active|federnde|diameter|direction",
    ),
    column("material", "Material", None, "Werkstoff|matl|wire type|grade|Materiaal|matière|materiale"),
    column("description", "Description", None, "Bezeichnung|Beschreibung|notes|remarks"),
)
_TENSION = column("initial_tension", "Initial tension", FORCE, "F0|Fo|Fi|IT|initial|preload|pretension|Vorspannkraft")
_ENDS = column("ends", "Ends", None, "end type|end|Enden")


class _CoilReader(CatalogueReader):
    _on_total_coils = ""

    def _spare_coils(self, moduli: Array) -> Array:
        """The total coils less the active ones."""
        raise NotImplementedError

    def _tension(self, travel: Array) -> Array:
        return 0 * self.given["wire_diameter"]

    def _read_materials(self) -> list[str]:
        """Gives the remarks on those that a row's own cell does not name."""
        stock, rules = self.requirement.stock, self.requirement.rules
        usual = stock.materials("wires", rules.material, rules.stock)[0].name
        found = materials_of(self.imported, stock.wires)
        kept = [(each, cell) for each, cell, keep in zip(found, self.texts("material"), self.kept, strict=True) if keep]
        taken = dict.fromkeys(each for each, cell in kept if each[0] and each[1] != cell)
        remarks = [f"Rows without a material are checked as {name}, after '{words[:60]}'." for name, words in taken]
        remarks += [f"Rows without a material are checked as {usual}."] * any(name is None for (name, _), _ in kept)
        strange = ", ".join(dict(Counter(words[:60] for name, words in found if name == "").most_common(3)))
        self.materials = [usual if name is None else name for name, _ in found]
        self.keep(np.array(self.materials) != "", f"their material is unknown ({strange}); add it to your own")
        return remarks[-5:]

    def _moduli(self, wire: Array) -> Array:
        """Each row's shear and elastic modulus."""
        moduli, names = np.full((2, len(wire)), np.nan), np.array(self.materials)
        for material in self.requirement.stock.wires:
            strength = material.at(np.nan_to_num(wire[rows := names == material.name]))
            moduli[:, rows] = strength.shear_modulus, strength.elastic_modulus
        return moduli

    def read(self) -> Columns:
        c = self.given
        wire, free, force = c["wire_diameter"], c["free_length"], c["rated_force"]
        self.keep(np.isfinite(wire + free), IMPOSSIBLE)
        assumed, moduli = self._read_materials(), self._moduli(wire)
        active = first_given(c["active_coils"], c["coils"] - self._spare_coils(moduli))
        outer = first_given(c["outer_diameter"], c["mean_diameter"] + wire, c["inner_diameter"] + 2 * wire)
        travel = first_given(c["rated_travel"], np.abs(c["rated_length"] - free))
        tension = np.nan_to_num(self._tension(travel))
        stated = first_given(c["rate"], (force - tension) / travel)
        rate = first_given(stated, np.asarray(coil_rate(moduli[0], wire, outer - wire) / active))
        counted = "" if np.isfinite(c["active_coils"]).any() else self._on_total_coils
        remark = f"No rate is given in {{}}, so it is worked out from the coils{counted}."
        self.remark_on(np.isnan(stated) & np.isfinite(rate), remark)
        if np.all(np.isnan(outer)):
            raise DesignError("no column gives a diameter of the coil")
        if np.all(np.isnan(first_given(stated, active))):
            raise DesignError("no column gives the rate, the coils, or the greatest force and its travel")
        sound = (wire > 0) & (outer >= 2.5 * wire) & (free > wire) & (rate > 0) & np.isfinite(rate) & (tension >= 0)
        self.keep(sound, IMPOSSIBLE)
        self.remarks += assumed
        rated = first_given(force, tension + rate * travel)
        numbers = {"wire_diameter": wire, "outer_diameter": outer, "free_length": free, "rate": rate}
        return numbers | {"initial_tension": tension, "rated_force": np.where(rated > 0, rated, np.nan)}


class ExtensionReader(_CoilReader):
    columns = (*_COIL, _TENSION, *OTHER_COLUMNS)

    def _spare_coils(self, moduli: Array) -> Array:
        return np.asarray(-moduli[0] / moduli[1])  # The loops give a little too.

    def _tension(self, travel: Array) -> Array:
        c = self.given
        tension = first_given(c["initial_tension"], np.maximum(c["rated_force"] - c["rate"] * travel, 0.0))
        remark = "No initial tension is given in {}, so it is taken as 0; ask the supplier."
        self.remark_on(np.isnan(tension) & (c["wire_diameter"] > 0), remark)
        return tension

    @staticmethod
    def force_line(f: Columns, capacity: Array, settable: Range, low: Array, high: Array) -> tuple[Array, Array, Array]:
        rate, tension = f["rate"], f["initial_tension"]
        least, greatest = (rate * length - tension for length in settable)
        return rate, np.maximum(least, rate * high - capacity), np.minimum(greatest, rate * low - tension)


class CompressionReader(_CoilReader):
    columns = (*_COIL, _ENDS, *OTHER_COLUMNS)
    _on_total_coils = ", taken to include the end coils"

    def _spare_coils(self, moduli: Array) -> Array:
        ends = [end.lower() for end in self.texts("ends")]
        is_open = [bool(re.search("open|plain|offen", end)) for end in ends]
        return np.where(is_open, [bool(re.search("(?<!un)(?<!not )(?:ground|geschliffen)", end)) for end in ends], 2.0)

    @staticmethod
    def force_line(f: Columns, capacity: Array, settable: Range, low: Array, high: Array) -> tuple[Array, Array, Array]:
        rate = f["rate"]
        return rate, rate * settable[0], np.minimum(rate * settable[1], rate * low + capacity)
