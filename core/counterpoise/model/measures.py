"""Names that an optimisation's conditions may use, such as `spring.max_length`. `studies.measures` computes them."""

from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.elements import JointElement, LineElement
from counterpoise.model.units import FORCE, LENGTH, MOMENT, NUMBER, Dimension, effort_dimension

LINE_MEASURES = {
    "min_length": LENGTH,
    "max_length": LENGTH,
    "travel": LENGTH,
    "stretch_ratio": NUMBER,
    "min_tension": FORCE,
    "max_tension": FORCE,
    "max_force": FORCE,
}
EFFORT_MEASURES = ("peak", "rms", "mean", "min_effort", "max_effort")


def measure_dimensions(design: Design) -> dict[str, Dimension]:
    """Every measure of a design, its elements' own fields and its points' coordinates among them."""
    found: dict[str, Dimension] = {}
    for name, element in design.elements.items():
        for field, shape in schema.fields_of(type(element)).items():
            quantity = shape.mark(schema.Quantity)
            if shape.form == "value" and quantity is not None:
                found[f"{name}.{field}"] = quantity.dimension or NUMBER
        if isinstance(element, LineElement):
            found |= {f"{name}.{measure}": dimension for measure, dimension in LINE_MEASURES.items()}
        elif isinstance(element, JointElement):
            found[f"{name}.max_moment"] = MOMENT
    found |= {f"{point}.{axis}": LENGTH for point in design.points for axis in "xyz"}
    found |= {f"{name}.max_load": FORCE for name in design.joints}
    for name, dimension in design.coordinates.items():
        found |= {f"{name}.min": dimension, f"{name}.max": dimension}
        if name in design.inputs:
            found |= {f"{name}.{measure}": effort_dimension(dimension) for measure in EFFORT_MEASURES}
    return found
