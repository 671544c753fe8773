"""What the Edit menu and the keys do to the selection."""

import json
from dataclasses import replace

from PySide6.QtGui import QGuiApplication

from counterpoise.edits import items, vary
from counterpoise.edits.placement import drawn_placement
from counterpoise.files.design_text import from_toml, to_toml
from counterpoise.kinematics import vectors
from counterpoise.model import schema
from counterpoise.model.design import GROUND, Design, owner, point_path
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.syntax import is_literal
from counterpoise.model.table import Table
from counterpoise.sketch import building, copying, mirroring, new_elements, outlines, reshaping
from counterpoise.sketch.deleting import delete_selection
from counterpoise.sketch.draft import Draft, Edit
from counterpoise.sketch.equal_lengths import Span
from counterpoise.sketch.grid import fine_step, grid_step
from counterpoise.sketch.picking import inside, points_with
from counterpoise.sketch.primitives import bounds
from counterpoise_studio.canvas.selecting import selected_points
from counterpoise_studio.canvas.stage import Stage

_HEADING = "# Counterpoise, selected: "


def _named(selection: tuple[Path, ...]) -> str:
    return str(selection[0][-1]) if len(selection) == 1 else f"{len(selection)} items"


def _in_this_pose(stage: Stage) -> Design:
    return Draft(stage.editable().placement).finished()


def delete(stage: Stage, keep_mounts: bool = False) -> None:
    selection = stage.document.selection
    # What comes loose stays where it is seen.
    loosens = any(item[0] in ("bodies", "joints", "inputs", "couplings") for item in selection)
    design = _in_this_pose(stage) if loosens else stage.editable().design
    stage.apply(Edit(delete_selection(design, selection, keep_mounts), ()), f"Delete {_named(selection)}")


def rename(stage: Stage, item: Path, name: str) -> None:
    design = items.rename(stage.editable().design, item, name)
    stage.apply(Edit(design, ((*item[:-1], name.strip()),)), f"Rename {item[-1]}")


def select_all(stage: Stage) -> None:
    low, high = bounds([*stage.scene.points.values(), *(at for each in stage.scene.outlines.values() for at in each)])
    stage.document.select(inside(stage.scene, low, high))


def nudge(stage: Stage, way: complex, far: bool) -> None:
    """Move the selection by a fine step, or by one of the grid. With nothing selected, pan."""
    if not selected_points(stage) and selected_outline(stage) is None:
        centre, pixel = stage.viewport[:2]
        stage.look(centre + way * pixel * (200 if far else 40), pixel)
        return
    scene = stage.editable()
    shift = scene.camera.world(way * (grid_step if far else fine_step)(scene.pixel, stage.document.units))
    if (item := selected_outline(stage)) is None:
        stage.apply(reshaping.move_points(scene.placement, selected_points(stage), shift), "Nudge")
    else:
        turn = vectors.transposed(scene.placement.frames[schema.get(scene.design, item).body].rotation)
        stage.apply(outlines.move_outline(scene.placement, item, vectors.apply(turn, shift)), "Nudge")


def can_copy(stage: Stage) -> bool:
    return any(
        item[0] in ("bodies", "loads", "balancers", "shapes", "zones", "pulleys") for item in stage.document.selection
    )


def _copied(stage: Stage) -> tuple[Design, tuple[Path, ...]]:
    design, selection = _in_this_pose(stage), stage.document.selection
    if not copying.copied_items(design, selection):
        raise DesignError("there is nothing to copy: select links, fixed points, shapes, masses or springs")
    return replace(design, underlay=None, measurements=Table()), selection


def copy(stage: Stage) -> None:
    design, selection = _copied(stage)
    QGuiApplication.clipboard().setText(f"{_HEADING}{json.dumps(selection)}\n{to_toml(design)}")


def cut(stage: Stage) -> None:
    copy(stage)
    delete(stage, keep_mounts=True)  # A spring is pasted onto them.


def _insert(stage: Stage, source: Design, selection: tuple[Path, ...], at: complex | None, label: str) -> None:
    """With its first point at `at`, or a little beside the original."""
    scene = stage.editable()
    step, points = grid_step(scene.pixel, stage.document.units), drawn_placement(source).points
    copied = copying.copied_items(source, selection)
    first = next((name for name in points if point_path(name) in copied or ("bodies", owner(name)) in copied), None)
    steps = 2 - 2j if at is None or first is None else (at - scene.camera.project(points[first])) / step
    shift = scene.camera.world(complex(round(steps.real), round(steps.imag)) * step)
    stage.apply(copying.paste(scene.placement, source, selection, shift), label)


def paste(stage: Stage, at: complex | None) -> None:
    heading, _, text = QGuiApplication.clipboard().text().partition("\n")
    try:
        paths, source = tuple(map(tuple, json.loads(heading.partition(_HEADING)[2]))), from_toml(text)
    except (ValueError, TypeError, RecursionError):
        raise DesignError("there is nothing to paste: copy something on the canvas first") from None
    _insert(stage, source, paths, at, "Paste")


def duplicate(stage: Stage) -> None:
    _insert(stage, *_copied(stage), None, "Duplicate")


def mirror(stage: Stage) -> None:
    scene = stage.editable()
    stage.apply(mirroring.mirror(scene.placement, selected_points(stage) or list(scene.points)), "Mirror")


def selected_pivots(stage: Stage) -> list[str]:
    """One point for each selected point or pin."""
    design, found = stage.document.displayed, []
    for item in stage.document.selection:
        if item[0] == "bodies" and len(item) == 4:
            found.append(f"{item[1]}.{item[3]}")
        elif (
            item[0] == "joints"
            and (joint := design.joints.get(str(item[1])))
            and joint.type in ("revolute", "spherical")
        ):
            found.append(joint.between[1])
    return [point for point in found if point in design.points]


def join(stage: Stage) -> None:
    """Two selected points meet at the first. With one, those that lie under it are pinned to it."""
    scene, points = stage.editable(), selected_pivots(stage)
    if len(points) == 1:
        edit = building.pin_together(scene.placement, [points[0], *points_with(scene, points[0])])
    else:
        edit = reshaping.join_points(scene.placement, points[1], points[0])
    stage.apply(edit, "Join points")


def split(stage: Stage) -> None:
    stage.apply(building.split(stage.editable().placement, selected_pivots(stage)[0]), "Split pivot")


def selected_spans(stage: Stage) -> list[Span]:
    """The lengths of the selected links, and the distance between two selected fixed points."""
    placement, selection = stage.placement, stage.document.selection
    bodies = [str(item[1]) for item in selection if len(item) == 2 and item[0] == "bodies" and item[1] != GROUND]
    spans = [reshaping.main_span(placement, body) for body in bodies if len(placement.design.bodies[body].points) > 1]
    fixed = [each for point in selected_pivots(stage) for each in placement.pivot(point) if owner(each) == GROUND]
    return [*spans, (fixed[0], fixed[1])] if len(fixed) == 2 and fixed[0] != fixed[1] else spans


def make_equal(stage: Stage) -> None:
    stage.apply_in_sight(reshaping.make_equal(stage.editable().placement, selected_spans(stage)), "Make equal")


def selected_element(stage: Stage) -> str | None:
    selection = stage.document.selection
    return str(selection[0][1]) if len(selection) == 1 and selection[0][0] in ("loads", "balancers") else None


def swap_role(stage: Stage) -> None:
    if (name := selected_element(stage)) is not None:
        stage.apply(new_elements.as_other_role(stage.editable().design, name), f"Change the role of {name}")


def selected_outline(stage: Stage) -> Path | None:
    selection = stage.document.selection
    return selection[0] if len(selection) == 1 and selection[0][0] in ("shapes", "zones") else None


def swap_shape_and_zone(stage: Stage) -> None:
    if (item := selected_outline(stage)) is not None:
        stage.apply(outlines.swap_shape_and_zone(stage.editable().placement, item), "Swap shape and zone")


def can_work_side_by_side(stage: Stage) -> bool:
    tables = [item[0] for item in stage.document.selection if item[0] in ("shapes", "balancers")]
    return "shapes" in tables and len(tables) > 1


def work_side_by_side(stage: Stage) -> None:
    stage.apply(outlines.side_by_side(stage.editable().design, stage.document.selection), "Work side by side")


def swap_shut_and_open(stage: Stage) -> None:
    stage.apply(Edit(vary.swap_shut_and_open(stage.editable().design)), "Swap shut and open")


def formula_points(stage: Stage) -> list[str]:
    design = stage.document.displayed
    points = (each for point in selected_points(stage) for each in stage.placement.pivot(point))
    return [point for point in points if not all(map(is_literal, design.points[point]))]


def replace_formulas(stage: Stage) -> None:
    stage.apply(reshaping.without_formulas(stage.editable().placement, formula_points(stage)), "Replace formulas")
