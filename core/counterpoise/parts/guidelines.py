"""What searches and verdicts go by for a kind of part, given only the element. `v` is the element in SI."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.ordering import PartChoice
from counterpoise.model.units import UnitSystem

Conditions = dict[str, str]
"""Each as `optimize.require` takes it, with what it means in plain words."""
BoundsOf = Callable[[str], tuple[float, float] | None]


class StockSizes(NamedTuple):
    """One a row: the element's `fields`, and the least and greatest of the `forces` to which it is filled."""

    fields: dict[str, Array]
    least_force: Array
    most_force: Array
    forces: Array


class Guidelines:
    """The defaults suit a part that is made to whatever figures are asked."""

    bounds: ClassVar[Mapping[str, tuple[float, float]]] = {}
    """Of the fields that are bought in round figures, in SI."""
    size_field: ClassVar[str] = "free_length"
    always_by_stand_ins: ClassVar[bool] = False
    reserve: ClassVar[float] = 0.0
    """The travel that should be left before its end stop."""

    def stand_ins(self, name: str, element: Any) -> Conditions:
        """Smooth conditions in the place of its checks, which keep a search near parts that can be made."""
        return {}

    def fitting(self, name: str, element: Any, any_size: bool) -> Conditions:
        """What it takes to put it in, beside its checks."""
        return {}

    def steps(self, system: UnitSystem) -> dict[str, Array]:
        """The values in which a field is sold."""
        return {}

    def stock_sizes(self, v: Any, choice: PartChoice, bounds_of: BoundsOf) -> StockSizes | None:
        """The usual sizes within the limits of the `choice`, in SI, and the bounds of each field that may vary."""
        return None

    def usual_friction(self, force: Scalar) -> Scalar:
        return 0.0

    def promised_friction(self, force: Scalar) -> Scalar:
        return 0.0

    def force_error(self, v: Any) -> Scalar:
        """The share by which its length's tolerance adds to that of its force."""
        return 0.0

    def rough_mass(self, v: Any) -> float | None:
        """Where that does not follow from the energy that it stores."""
        return None

    def why_no_weaker(self, v: Any, system: UnitSystem) -> str:
        return ""
