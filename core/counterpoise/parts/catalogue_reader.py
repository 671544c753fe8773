"""What a kind of part provides so that a supplier's table of it can be read and searched."""

from typing import ClassVar

import numpy as np

from counterpoise.files.table_columns import Imported, Wanted
from counterpoise.model.expressions import Array, Mask
from counterpoise.model.units import MASS, Dimension
from counterpoise.parts.requirements import Requirement

Columns = dict[str, Array]
Range = tuple[Array, Array]
IMPOSSIBLE = "a figure is missing or impossible"

OTHER_LENGTHS = "body|solid|block|leg|compressed|closed|retracted|loaded|min|minimum"


def column(
    key: str, label: str, dimension: Dimension | None, names: str, unlike: str = "", required: bool = False
) -> Wanted:
    """`names` are the headings that suppliers give it, and `unlike` the words that rule one out; both parted by |."""
    others = tuple(filter(None, f"tolerance|tol|Toleranz|{unlike}".split("|")))
    return Wanted(key, label, dimension, tuple(names.split("|")), required, True, others, lenient=True)


PART_NUMBER = column(
    "part_number",
    "Part number",
    None,
    "part no|part|article|item|stock number|stock no|order no|SKU|PN|code|reference|ref|Artikel|Artikelnummer|"
    "Bestellnummer|number|name",
)
OTHER_COLUMNS = (
    column("mass", "Mass", MASS, "weight|Gewicht"),
    column("type", "Kind of spring", None, "type|kind|category|Typ", "end|ends|hook|loop|material"),
    column("supplier", "Supplier", None, "maker|manufacturer|vendor|Hersteller"),
)


def first_given(*columns: Array) -> Array:
    found = columns[0]
    for other in columns[1:]:
        found = np.where(np.isnan(found), other, found)
    return found


class CatalogueReader:
    """One table while it is read. `given` has its columns of numbers in SI, NaN where there is none."""

    columns: ClassVar[tuple[Wanted, ...]]
    level: ClassVar[dict[str, float]] = {}
    """Figures with which the element has a force at any length."""

    def __init__(self, imported: Imported, requirement: Requirement) -> None:
        self.imported, self.requirement, count = imported, requirement, len(imported.rows)
        self.given = {each.key: np.full(count, np.nan) for each in self.columns if each.dimension} | imported.numbers
        self.kept, self.remarks, self.materials = np.ones(count, bool), list[str](), [""] * count
        self.fill_range: Range | None = None

    def texts(self, key: str) -> tuple[str, ...]:
        return self.imported.texts.get(key, ("",) * len(self.kept))

    def keep(self, good: Mask, cause: str) -> None:
        if len(lost := np.array(self.imported.rows)[self.kept & ~good]):
            self.remarks.append(f"Left out {len(lost):,}, from row {lost[0]} on: {cause}.")
        self.kept[~good] = False

    def remark_on(self, rows: Mask, text: str) -> None:
        """If there are any. The `text` has {} where they are counted."""
        if count := int(np.sum(rows)):
            self.remarks.append(text.format(f"{count:,} of the rows"))

    def read(self) -> Columns:
        """The part's fields. It sees to `kept`, `remarks`, `materials` and `fill_range`."""
        raise NotImplementedError

    @staticmethod
    def force_line(f: Columns, capacity: Array, settable: Range, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """Tension is slope * span - offset. Gives the slope, and the least and greatest offset for spans low to high.

        `f` are the element's fields. `settable` is the `fill_range`, or else that of the free length.
        """
        raise NotImplementedError
