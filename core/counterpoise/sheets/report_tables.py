"""The report's account of the design itself and of its tolerances, in the report's units."""

from collections.abc import Iterator
from typing import Any

from counterpoise.model import schema
from counterpoise.model.data import to_data
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError, Path, Progress
from counterpoise.model.numbers import Numbers
from counterpoise.model.settings import dimension_at, setting_dimension
from counterpoise.model.syntax import Constant, Value, parse
from counterpoise.model.units import NUMBER, UnitSystem, effort_dimension, format_quantity
from counterpoise.model.validate import is_share, validate
from counterpoise.sheets.items import spoken
from counterpoise.sheets.layout import Block, Flow, paragraph, table
from counterpoise.studies.tolerance.monte_carlo import Scatter, share_text, tolerance

_LISTED = (
    "parameters",
    "bodies",
    "joints",
    "couplings",
    "inputs",
    "shapes",
    "pulleys",
    "loads",
    "balancers",
    "cases",
    "hand",
)
_MOST_LISTED = 24


def _value_text(design: Design, path: Path, value: Value, system: UnitSystem) -> Value:
    """A figure in these units; a formula as it was typed, with its result if it has just one."""
    node, scope = parse(value), validate(design).scope
    dimension = node.unit.dimension if isinstance(node, Constant) and node.unit else dimension_at(design, path)
    if dimension is None or value in scope or (isinstance(node, Constant) and dimension == NUMBER):
        return value
    if isinstance(node, Constant):
        return format_quantity(node.value, dimension, system, 6) if node.value else 0
    try:
        return f"{value} = {format_quantity(round(float(Numbers(design).of(value)), 12), dimension, system, 6)}"
    except KeyError:  # It changes with the pose.
        return value


def _converted(design: Design, system: UnitSystem) -> Design:
    """Only to be printed: its values are no longer expressions."""
    printed = design
    for path, node, shape in schema.walk(design):
        if shape.form == "value" and path[0] in _LISTED and path[2:3] != ("profile",) and node is not None:
            printed = schema.put(printed, path, _value_text(design, path, node, system))
    return printed


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return " ".join(f"{each} turns" if key == "turns" else str(each) for key, each in value.items())
    if isinstance(value, list) and len(value) > _MOST_LISTED:
        return f"of {len(value)} points"
    return f"({', '.join(map(_plain, value))})" if isinstance(value, list) else str(value)


def _fields(record: Any) -> str:
    return "; ".join(
        key.replace("_", " ") + ("" if value is True else f" {_plain(value)}")
        for key, value in to_data(record).items()
        if key != "type"
    )


def definition(flow: Flow, design: Design, system: UnitSystem) -> list[Block]:
    design = _converted(design, system)
    rows = [[name, "Parameter", _plain(value)] for name, value in design.parameters.items()]
    for name, body in design.bodies.items():
        rows.append([name, "Body", "; ".join(f"{key} {_plain(list(xyz))}" for key, xyz in body.points.items())])
    rows += [[name, f"{spoken(joint.type)} joint", _fields(joint)] for name, joint in design.joints.items()]
    rows += [[name, "Coupling", _plain(value)] for name, value in design.couplings.items()]
    rows += [[name, "Input", _fields(each)] for name, each in design.inputs.items()]
    rows += [[name, "Shape", _fields(each)] for name, each in design.shapes.items()]
    rows += [[name, "Cam" if each.profile else "Pulley", _fields(each)] for name, each in design.pulleys.items()]
    for role, elements in (("load", design.loads), ("balancer", design.balancers)):
        rows += [[name, f"{spoken(element.type)}, {role}", _fields(element)] for name, element in elements.items()]
    rows += [
        [name, "Load case", "; ".join(f"{k} {v}" for k, v in values.items())] for name, values in design.cases.items()
    ]
    rows += [["", "Hand", _fields(design.hand)]] if design.hand else []
    rows += [["", "Workspace", condition] for condition in design.workspace]
    rows += [["", "Condition", condition] for condition in design.optimize.require]
    return table(flow, (18, 25, 57), ("Name", "Kind", "Figures"), rows)


def _width_text(design: Design, setting: str, value: Value, system: UnitSystem) -> str:
    if is_share(value):
        return f"± {value}"
    return f"± {format_quantity(float(Numbers(design).of(value)), setting_dimension(design, setting), system)}"


def _conclusions(design: Design, scatter: Scatter, system: UnitSystem) -> Iterator[str]:
    def effort(name: str, value: float) -> str:
        return format_quantity(round(value, 9), effort_dimension(design.coordinates[name]), system)

    yield " ".join(["Builds are drawn evenly, with seed 0.", scatter.headline, *scatter.notes(system)])
    for name, peak in scatter.peak.items():
        nominal = effort(name, scatter.nominal.summary[name].peak)
        yield f"The peak effort at {name} is {effort(name, peak)} in the worst build, and {nominal} nominally."
    for each in scatter.adjustments[:1]:
        low, high = (
            format_quantity(end, setting_dimension(design, each.setting), system, 3) for end in (each.low, each.high)
        )
        peaks = ", ".join(f"{effort(name, peak)} at {name}" for name, peak in each.peak.items())
        yield (
            f"With {each.setting} adjustable by {low} to {high}, {share_text(each.holding)} {scatter.verb}, "
            f"and the worst build needs {peaks}."
        )


def tolerance_study(flow: Flow, design: Design, system: UnitSystem, progress: Progress) -> list[Block]:
    if not design.tolerances and not (design.hand and design.balancers):  # A lid has those that its order allows.
        return []
    try:
        scatter = tolerance(design, seed=0, progress=progress)
        shares = {name: share_text(share) for name, share in scatter.influence.items()}
        widths, conclusions = scatter.tolerances, list(_conclusions(design, scatter, system))
    except (DesignError, InfeasibleError) as error:
        shares, widths = dict.fromkeys(design.tolerances, "-"), dict(design.tolerances)
        conclusions = [f"The tolerances could not be studied: {error}"]
    rows = [[name, _width_text(design, name, widths[name], system), share] for name, share in shares.items()]
    listed = table(flow, (1, 1, 1), ("Setting", "Tolerance", "Share of the scatter"), rows)
    return [*listed, Block([], 4), *(line for text in conclusions for line in paragraph(text, flow.width))]
