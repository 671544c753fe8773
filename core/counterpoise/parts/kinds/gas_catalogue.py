"""Suppliers' tables of gas springs."""

import re
from typing import ClassVar

import numpy as np

from counterpoise.files.tables import DATE
from counterpoise.model.elements import GasSpring
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array
from counterpoise.model.units import FORCE, LENGTH, NUMBER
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

_LEAST_PROGRESSION = 1.02
"""No gas spring is flatter, so a smaller figure is a ratio or a share that has been labelled per cent."""
_GAS = (
    PART_NUMBER,
    column("force", "Force F1", FORCE, "F1|P1|force|Kraft|Ausschubkraft|Fmin", "F2|P2|compressed", True)._replace(
        ranged=True
    ),
    column("most_force", "Or filled up to", FORCE, "Fmax|max|maximum|bis"),
    column("stroke", "Stroke", LENGTH, "travel|Hub", required=True),
    column(
        "extended_length",
        "Extended length",
        LENGTH,
        "L|extended|length|Länge|Einbaulänge",
        f"{OTHER_LENGTHS}|stroke|rod|tube|thread",
        True,
    ),
    column("rod_diameter", "Rod diameter", LENGTH, "d|rod|Kolbenstange", "length|thread"),
    column("tube_diameter", "Tube diameter", LENGTH, "D|tube|body|cylinder|Druckrohr", "length|thread"),
    column("size", "Size, as 8/18", None, "size|series|Baugröße"),
    column("compressed_force", "Force F2", FORCE, "F2|P2|compressed"),
    column("progression", "Progression", NUMBER, "ratio|K factor"),
    *OTHER_COLUMNS,
)


class GasReader(CatalogueReader):
    columns = _GAS
    level: ClassVar = {"progression": 1.0}

    def _diameters(self) -> Range:
        sizes = self.texts("size")
        dates = [f"a spreadsheet has turned the size into a date, {size}" for size in sizes if DATE.fullmatch(size)][:1]
        self.remarks += [f"In some rows {date}." for date in dates]
        pairs = [None if DATE.fullmatch(size) else re.search(r"(\d{1,2}) ?[/x×-] ?(\d\d)\b", size) for size in sizes]
        rod, tube = (np.array([float(pair[at]) / 1000 if pair else np.nan for pair in pairs]) for at in (1, 2))
        rod, tube = first_given(self.given["rod_diameter"], rod), first_given(self.given["tube_diameter"], tube)
        if np.all(np.isnan(rod + tube)):
            raise DesignError("; ".join(["no column gives the rod and tube diameters, or a size such as 8/18", *dates]))
        return rod, tube

    def read(self) -> Columns:
        c, wanted, (rod, tube) = self.given, self.requirement.fields_as(GasSpring), self._diameters()
        # A column of greatest forces ends a range only if the first column is of the least.
        is_least = re.search(r"min|from|von", self.imported.headings["force"].lower().replace("nomin", ""))
        least, most = c["force"], np.fmax(c["force_to"], c["most_force"]) if is_least else c["force_to"]
        self.fill_range = least, most
        # Some makers give the rise in force, as 30 or 30 %, and others the ratio, as 1.3 or 130 %.
        stated = np.where(c["progression"] >= 5, c["progression"] / 100, c["progression"])
        progression = first_given(np.where(stated < 1, 1 + stated, stated), c["compressed_force"] / least)
        too_small = (stated > 0) & (stated < _LEAST_PROGRESSION - 1)
        self.remark_on(too_small, "The progression is under 2 % in {}; write 30 for 30 %, not 0.3 or 1.3.")
        self.remark_on(np.isnan(progression), "No progression is given in {}, so the design's is taken.")
        self.remark_on(most > least, "The force is filled to order in {}; state it when you order.")
        progression = np.where(np.isnan(progression), wanted.progression, progression)
        sound = (least > 0) & (most >= least) & (c["stroke"] > 0) & (c["extended_length"] > c["stroke"])
        self.keep(sound & (rod > 0) & (tube > rod) & (progression >= 1) & (progression < 5) & ~too_small, IMPOSSIBLE)
        numbers = {key: c[key] for key in ("stroke", "extended_length")} | {"force": np.clip(wanted.force, least, most)}
        return numbers | {"rod_diameter": rod, "tube_diameter": tube, "progression": progression}

    @staticmethod
    def force_line(f: Columns, capacity: Array, settable: Range, low: Array, high: Array) -> tuple[Array, Array, Array]:
        (weakest, strongest), length, stroke = settable, f["extended_length"], f["stroke"]
        slope = (weakest + strongest) / 2 * (f["progression"] - 1) / stroke
        least, inside = slope * length + weakest, (high <= length) & (low >= length - stroke)
        return slope, least, np.where(inside, least + strongest - weakest, least - weakest)
