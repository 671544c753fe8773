"""The parts of a whole design."""

from dataclasses import dataclass
from functools import cached_property

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, Progress, no_progress
from counterpoise.parts.built import as_built
from counterpoise.parts.cable_layout import with_real_cables
from counterpoise.parts.refusals import Refusal, refusal_of
from counterpoise.parts.sizing import Sized, design_requirements, makes_for, part_for
from counterpoise.statics.analysis import Analysis, analyze


@dataclass(frozen=True)
class Order:
    """`parts` has the chosen part or the best candidate for each balancer; `refusals` are for those without either.

    The parts are for `laid`: the design, with a cable and pulley for each spring that is made as `spring_on_cable`.
    """

    design: Design
    parts: tuple[Sized, ...]
    refusals: tuple[Refusal, ...]
    laid: Design

    @property
    def obstacles(self) -> tuple[Refusal, ...]:
        """The released name of `refusals`."""
        return self.refusals

    @property
    def failing(self) -> tuple[Sized, ...]:
        """Chosen parts that miss a check. They are marked wherever they appear."""
        return tuple(sized for sized in self.parts if not sized.passes)

    @property
    def cautions(self) -> list[str]:
        """The load cases and poses that the parts are not sized for, or only with an adjustment."""
        return list(dict.fromkeys(text for sized in self.parts for text in sized.requirement.cautions))

    @property
    def remarks(self) -> list[str]:
        """On the balancers for which nothing is ordered."""
        return [
            f"{name} is not on this order: there is no kind of part for a {element.type.replace('_', ' ')}."
            for name, element in self.design.balancers.items()
            if not makes_for(element)
        ]

    @cached_property
    def ideal(self) -> Analysis:
        return analyze(self.design)

    @cached_property
    def built(self) -> Analysis | None:
        """With the parts' real figures; None if a part that fails makes that impossible."""
        try:
            return analyze(as_built(self.laid, self.parts))
        except DesignError:
            return None


def size_parts(design: Design, progress: Progress = no_progress) -> Order:
    laid = with_real_cables(design)
    parts, refusals, requirements = [], [], design_requirements(laid)
    for done, requirement in enumerate(requirements):
        progress(done / len(requirements))
        if (sized := part_for(design, requirement)) is None:
            refusals.append(refusal_of(requirement, design.view.units))
        else:
            parts.append(sized)
    return Order(design, tuple(parts), tuple(refusals), laid)
