"""About what a balancer weighs, before any part is sized: steel stores energy in proportion to its mass."""

import math

from counterpoise.model.design import Design
from counterpoise.model.elements import HangingWeight, JointElement, LineElement, Mass
from counterpoise.model.poses import thinned
from counterpoise.parts.sizing import guidelines_for
from counterpoise.statics.forces import solve
from counterpoise.statics.measures import Measures

_DENSITY, _SHEAR_MODULUS = 7850.0, 80e9
_SHEAR_STRESS = 550e6
_STORED_PER_KILOGRAM = _SHEAR_STRESS**2 / (4 * _SHEAR_MODULUS * _DENSITY)
"""By round steel in torsion. Coiled wire in bending stores about the same at its own working stress."""


def added_mass(measures: Measures, name: str) -> float:
    forces, element = measures.forces, measures.forces.fields(name)
    if isinstance(element, Mass):
        each = measures.most(element.mass)[0]
    elif isinstance(element, HangingWeight):
        each = element.weight
    elif (each := guidelines_for(element).rough_mass(element)) is None:
        assert isinstance(element, LineElement | JointElement)
        state = (
            forces.line(name).length if isinstance(element, LineElement) else forces.motion.coordinates[element.joint]
        )
        each = measures.most(element.energy_at(state))[0] / _STORED_PER_KILOGRAM
    return float(each * element.count)


def bar_length(design: Design, name: str) -> float:
    """Of a torsion bar that is just thick enough for its moment; the mean, if the element is a stack of them."""
    measures, element = Measures(solve(thinned(design, 49))), design.balancers[name]
    diameter = math.cbrt(16 * measures[f"{name}.max_moment"][0] / (math.pi * _SHEAR_STRESS))
    bars = element.count * len(getattr(element, "rates", "1"))
    return added_mass(measures, name) / bars / max(_DENSITY * math.pi * diameter**2 / 4, 1e-9)
