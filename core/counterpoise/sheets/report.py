"""The design report: the drawing, the balance, plots, pin loads, parts and assumptions."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from counterpoise.files.errors import FilePath
from counterpoise.model.design import Design
from counterpoise.model.errors import Progress, no_progress, stages_of
from counterpoise.model.expressions import Array
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs
from counterpoise.model.settings import with_values
from counterpoise.model.units import ACCELERATION, ANGLE, UnitSystem, display_unit, parse_unit, pretty_unit
from counterpoise.parts.figures import Measure, text_of
from counterpoise.parts.order import Order, size_parts
from counterpoise.sheets.charts import Chart, PageCurve, chart_marks
from counterpoise.sheets.items import spoken
from counterpoise.sheets.layout import Flow, paragraph, picture, side_by_side, table
from counterpoise.sheets.mechanism import mechanism_block
from counterpoise.sheets.mounting import mounted_design
from counterpoise.sheets.order import check_format, write_pdf
from counterpoise.sheets.order_content import content_of, in_units
from counterpoise.sheets.order_pdf import parts_list, verdict_lines
from counterpoise.sheets.paper import Paper, pdf_of
from counterpoise.sheets.report_tables import definition, tolerance_study
from counterpoise.sketch.primitives import Colour
from counterpoise.statics.analysis import Analysis, analyze, forces_of
from counterpoise.statics.hand import hand_forces

_CHART_HEIGHT, _MOST_POINTS = 160.0, 721
_SERIES: tuple[Colour, ...] = ("balancer", "load", "input", "reaction", "selection", "ink")
_ASSUMPTIONS = (
    "Statics only: motion is slow, and inertia, impact and vibration are left out.",
    "Bodies are rigid and joints have no play. Clearance is checked only against solid shapes.",
    "The effort of an input holds it still with the other inputs held, and leaves out friction.",
    "Pin loads are what a joint's parent exerts on its child. Where constraints are redundant, the least are given.",
    "A spring's weight acts half at each end. Extenders, cables, pulleys, cams and torsion elements weigh nothing.",
    "Cables do not stretch, and pulleys have no friction.",
    "Springs have their nominal figures, and gas springs their force at 20 °C (68 °F). Real ones scatter by 10 %.",
)


def _measures(design: Design, name: str) -> tuple[Measure, Measure]:
    """Of an input, and of its effort."""
    return ("angle", "moment") if design.coordinates[name] == ANGLE else ("length", "force")


def _figure(value: float, measure: Measure, system: UnitSystem) -> str:
    return text_of(value, measure, system) if np.isfinite(value) else "-"


def _balance_rows(label: str, analysis: Analysis, system: UnitSystem) -> Iterator[list[str]]:
    for name, each in analysis.summary.items():
        efforts = (
            _figure(v, _measures(analysis.design, name)[1], system) for v in (each.unbalanced_peak, each.peak, each.rms)
        )
        yield [name, label, *efforts, _figure(round(each.work_ratio, 5), "share", system)]


def _pin_rows(analysis: Analysis, system: UnitSystem) -> Iterator[list[str]]:
    design = analysis.design
    for name, reaction in analysis.reactions.items():
        force, moment = (np.linalg.norm(part, axis=1) for part in (reaction.force, reaction.moment))
        if np.isfinite(force).any():
            worst = int(np.nanargmax(force))
            pose = (
                f"{n} {text_of(analysis.inputs[n][worst], _measures(design, n)[0], system)}"
                for n in moving_inputs(design)
            )
            loads = text_of(force[worst], "force", system), text_of(np.nanmax(moment), "moment", system)
            unbounded = " (unbounded at a dead point)" * bool(np.any(np.isnan(force) & analysis.reachable))
            yield [name, spoken(design.joints[name].type), loads[0], ", ".join(pose) + unbounded, loads[1]]
    for name, load in analysis.pulley_loads.items():
        if np.isfinite(load).any():
            yield [name, "Axle, of one", text_of(np.nanmax(load), "force", system), "", ""]
    for name, tension in analysis.forces.items():
        if np.isfinite(tension).any():
            yield [name, "Each end, of one", text_of(np.nanmax(np.abs(tension)), "force", system), "", ""]


def _charts(order: Order, built: Analysis | None) -> Iterator[Chart]:
    """Each input's plots go through the pose where its effort is greatest."""
    ideal, design = order.ideal, order.design
    for axis, name in enumerate(moving_inputs(design)):
        worst = np.unravel_index(int(np.nanargmax(np.abs(ideal.effort[name]))), ideal.shape)
        steps = [np.arange(count) if at == axis else worst[at] for at, count in enumerate(ideal.shape)]
        line = np.atleast_1d(np.ravel_multi_index(np.broadcast_arrays(*steps), ideal.shape))
        line = line[np.unique(np.linspace(0, len(line) - 1, _MOST_POINTS).round().astype(int))]
        x, (along, effort) = ideal.inputs[name][line], _measures(design, name)

        def series(values: dict[str, Array], x: Array = x, line: Any = line) -> list[PageCurve]:
            return [
                PageCurve(x, y[line], colour, label)
                for (label, y), colour in zip(values.items(), _SERIES, strict=False)
            ]

        residual = [PageCurve(x, ideal.effort[name][line], "input", "ideal" if built else "balanced", 1.8)]
        residual += [PageCurve(x, built.effort[name][line], "ink", "as built", 1.0, dashed=True)] if built else []
        yield Chart(
            (name, along),
            ("Effort", effort),
            [PageCurve(x, ideal.unbalanced[name][line], "load", "unbalanced"), residual[0]],
        )
        yield Chart((name, along), ("Residual", effort), residual)
        if axis == 0:
            energy = {key: values - np.nanmin(values[line]) for key, values in ideal.energy.items()}
            yield Chart(
                (name, along),
                ("Energy", "energy"),
                series({key: energy[key] for key in ("balancers", "loads", "total")}),
            )
            pins = {key: np.linalg.norm(each.force, axis=1) for key, each in (built or ideal).reactions.items()}
            yield Chart(
                (name, along),
                ("Pin load", "force"),
                series(dict(sorted(pins.items(), key=lambda pin: -np.nan_to_num(pin[1]).max()))),
            )
            if ideal.forces:
                yield Chart((name, along), ("Tension", "force"), series(ideal.forces))
            if ideal.moments:
                yield Chart((name, along), ("Moment", "moment"), series(ideal.moments))
            if gaps := (built or ideal).clearance:
                yield Chart((name, along), ("Least gap", "length"), series(gaps))
            if design.hand is not None:
                yield Chart((name, along), ("Hand force", "force"), series(_hand_curves(built or ideal)))


def _hand_curves(analysis: Analysis) -> dict[str, Array]:
    """Each the worse of cold and hot."""
    forces = hand_forces(forces_of(analysis))
    return {"closing": np.minimum(*forces.closing), "opening": np.maximum(*forces.opening)}


def report_pdf(order: Order, paper: Paper, system: UnitSystem, progress: Progress = no_progress) -> bytes:
    content = content_of(order, system)
    order, design, ideal = content.order, content.order.design, content.order.ideal
    built = order.built if order.parts and not order.refusals else None
    flow = Flow(design, paper, f"Design report · {system} units · made with Counterpoise")
    flow.new_page(design.name or "Design report", "Design report" * bool(design.name))
    flow.add(*(paragraph(design.description, flow.width) if design.description else ()))
    flow.add(mechanism_block(mounted_design(order) if order.parts else design, flow.width, 280, system))
    flow.section("Result", verdict_lines(flow, content.verdict))
    rows = [*_balance_rows("Ideal", ideal, system), *(_balance_rows("As built", built, system) if built else ())]
    for case, values in design.cases.items():
        rows += _balance_rows(f"Case {case}", analyze(with_values(design, values)), system)
    header = ("Input", "Design", "Unbalanced peak", "Peak", "RMS", "Work ratio")
    flow.section("Balance", table(flow, (1,) * 6, header, rows))
    cautions = [
        each.message
        for each in (built or ideal).cautions
        if not any(each.message in text for text in content.verdict.warnings)
    ]
    cautions += [refusal.message for refusal in order.refusals]
    flow.section("Cautions", [line for text in cautions for line in paragraph(text, flow.width, colour="fault")])
    headings = ("Joint or element", "Kind", "Greatest force", "In the pose", "Greatest moment")
    pins = table(flow, (3, 3, 3, 6, 3), headings, list(_pin_rows(built or ideal, system)))
    flow.section(f"Pin loads, {'as built' if built else 'ideal'}", pins)
    flow.section("Parts", parts_list(flow, content.items, content.verdict) if order.parts else [])
    flow.section("Safety", [line for text in content.safety for line in paragraph(text, flow.width)])
    flow.section("Tolerances", tolerance_study(flow, design, system, progress))
    half = complex(flow.width / 2 - 4, _CHART_HEIGHT)
    charts = [
        picture(chart_marks(c, half, system), _CHART_HEIGHT + 4)
        for c in (_charts(order, built) if ideal.reachable.any() else ())
    ]
    pairs = side_by_side(charts, half.real + 8)
    flow.section("Plots" + ", each through the pose of greatest effort" * (len(ideal.shape) > 1), pairs)
    flow.section("The design", definition(flow, design, system))
    unit = display_unit(ACCELERATION, system)
    gravity = ", ".join(f"{float(part) / parse_unit(unit).factor:.6g}" for part in Numbers(design).gravity)
    assumed = (
        f"Gravity is ({gravity}) {pretty_unit(unit)}. The figures are taken over {int(ideal.reachable.sum()):,} poses.",
        *_ASSUMPTIONS,
    )
    flow.section("Assumptions", [line for text in assumed for line in paragraph(text, flow.width)])
    return pdf_of(flow.pages(), paper, f"Design report: {design.name}")


def write_report(
    design: Design,
    path: FilePath,
    *,
    paper: Paper = "A4",
    units: UnitSystem | None = None,
    progress: Progress = no_progress,
) -> None:
    check_format(paper, units or design.view.units)
    stages = stages_of(progress, 2)
    order = size_parts(in_units(design, units or design.view.units), next(stages))
    write_pdf(report_pdf(order, paper, units or design.view.units, next(stages)), path)
