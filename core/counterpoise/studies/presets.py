"""What most optimisations of a design vary and require, as a start that the user then edits."""

from counterpoise.model.design import Design
from counterpoise.model.elements import CompressionSpring, ExtensionSpring, GasSpring, LineElement
from counterpoise.model.syntax import is_literal
from counterpoise.model.units import FORCE, LENGTH, Dimension, display_unit, in_unit
from counterpoise.statics.analysis import Analysis, forces_of
from counterpoise.studies.measures import Measures

_SIZING_FIELDS = ("rate", "free_length", "neutral", "force", "tension", "pressure")


def usual_variables(design: Design) -> list[str]:
    """The numbers that size each balancer. A field that a formula defines is left to its formula."""
    found = []
    for name, element in design.balancers.items():
        for field in ("mass",) if element.type == "mass" else _SIZING_FIELDS:
            value = getattr(element, field, ())
            if isinstance(value, tuple):
                continue
            is_parameter = value in design.parameters
            if is_literal(design.parameters[value] if is_parameter else value):
                found.append(value if is_parameter else f"{name}.{field}")
    return list(dict.fromkeys(found))


def usual_conditions(analysis: Analysis) -> dict[str, str]:
    """Conditions by their plain description. Each limit starts at about what the design has now."""
    design, measures, found = analysis.design, Measures(forces_of(analysis)), {}

    def limit(label: str, measure: str, dimension: Dimension) -> None:
        value = float(measures[measure][0])
        if 0 < value < float("inf"):
            found[label] = f"{measure} <= {in_unit(value, display_unit(dimension, design.view.units), 2)}"

    for name, element in design.balancers.items():
        if isinstance(element, ExtensionSpring):
            found[f"{name} is always in tension"] = f"{name}.min_length >= {name}.free_length"
            found[f"{name} stretches to 1.5 times its length at most"] = f"{name}.stretch_ratio <= 1.5"
        if isinstance(element, CompressionSpring):
            found[f"{name} is always compressed"] = f"{name}.max_length <= {name}.free_length"
        if isinstance(element, LineElement):
            limit(f"Limit the length of {name}", f"{name}.max_length", LENGTH)
            limit(f"Limit the force of {name}", f"{name}.max_force", FORCE)
            if not isinstance(element, GasSpring):
                limit(f"Limit the stroke of {name}", f"{name}.travel", LENGTH)
    for name in design.joints:
        limit(f"Limit the pin load at {name}", f"{name}.max_load", FORCE)
    return found
