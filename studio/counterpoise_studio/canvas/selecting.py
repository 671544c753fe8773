"""The Select tool: what a click selects, and which drag a press begins."""

from counterpoise.model.design import GROUND, owner
from counterpoise.model.errors import Path
from counterpoise.model.poses import moving_inputs
from counterpoise.sketch.picking import joints_at, point_at, points_of, run_at, stack_at
from counterpoise.sketch.routing import flip_wrap
from counterpoise_studio.canvas import drags
from counterpoise_studio.canvas.drawing import CanvasFigure
from counterpoise_studio.canvas.gestures import Choose, Gesture, Pointer, RubberBand
from counterpoise_studio.canvas.stage import Stage

HINT = "Drag a link to move the mechanism, a point to change it. Click a number to type it. The wheel zooms."


def items_at(drawing: CanvasFigure, place: complex) -> list[Path]:
    return stack_at(drawing.scene, drawing.pickable, place)


def click(stage: Stage, drawing: CanvasFigure, pointer: Pointer, choose: Choose) -> None:
    """Shift or Ctrl adds and removes. Another click in the same place takes the next item that lies there.

    Where several joints meet, they are offered by name.
    """
    stack, selection = items_at(drawing, pointer.place), stage.document.selection
    if (handle := drawing.handle_at(pointer.place)) and handle[2] == "over" and not stage.document.previewing:
        stage.apply(flip_wrap(stage.editable().placement, str(handle[1]), int(handle[3])), "Flip the wrap")
    elif pointer.shift or pointer.control:
        stage.document.select(item for item in (*selection, *stack[:1]) if (item in selection) != (item in stack[:1]))
    elif stack and stack[0][0] == "joints" and len(joints_at(drawing.scene, pointer.place)) > 1:
        stage.document.select([next((item for item in stack if (item,) == selection), stack[0])])
        choose(stack, lambda item: stage.document.select([item]))
    elif len(selection) == 1 and selection[0] in stack:
        stage.document.select([stack[(stack.index(selection[0]) + 1) % len(stack)]])
    else:
        stage.document.select(stack[:1])


def selected_points(stage: Stage) -> list[str]:
    return list(dict.fromkeys(point for item in stage.document.selection for point in points_of(stage.scene, item)))


def _point_drag(stage: Stage, start: Pointer, point: str, stack: list[Path]) -> Gesture:
    scene, selection = stage.scene, stage.document.selection
    chosen, pivot = selected_points(stage), scene.placement.pivot(point)
    if len(selection) == 1 and selection[0][0] in ("loads", "balancers") and len(pivot) > 1:
        end = next((each for each in pivot if each in chosen), None)
        if end is not None and not hasattr(scene.design.elements[str(selection[0][1])], "joint"):
            return drags.Reattach(stage, start, selection[0], end)
    # Of points that lie in one place without a pin, a selected one goes.
    point = next(
        (p for p in chosen if len(chosen) == 1 and abs(scene.points[p] - scene.points[point]) < scene.pixel), point
    )
    if point not in chosen or len(selection) == 1:
        stage.document.select([item for item in stack if point in points_of(scene, item)][:1])
        chosen = [point]
    return drags.MovePoints(stage, start, point, chosen)


def _handle_drag(stage: Stage, drawing: CanvasFigure, start: Pointer, handle: Path) -> Gesture:
    if handle[0] == "inputs":
        dial = next(each for each in drawing.dials if each.name == handle[1])
        return drags.RangeEnd(stage, start, dial, int(handle[3]))
    if handle[2] == "radius":
        return drags.Radius(stage, start, handle[:2])
    if handle[2] == "over":
        return drags.TakeOff(stage, start, str(handle[1]), int(handle[3]))
    return drags.MoveOutline(stage, start, handle[:2], int(handle[3]))


def _body_under(stage: Stage, stack: list[Path], place: complex) -> str | None:
    """The link that a drag would move. A slider's block, an unselected shape and a wheel stand for theirs."""
    scene, design, top = stage.scene, stage.scene.design, stack[0] if stack else ()
    bodies = [str(item[1]) for item in stack if item[0] == "bodies" and len(item) == 2]
    if top[:1] == ("joints",) and design.joints[str(top[1])].type == "prismatic":
        rider = design.joints[str(top[1])].between[1]
        bodies[:0] = [owner(rider)] if abs(scene.points[rider] - place) < 18 * scene.pixel else []
    elif top[:1] == ("shapes",) and top not in stage.document.selection:
        bodies.append(design.shapes[str(top[1])].body)
    elif top[:1] == ("pulleys",) and len(scene.placement.pivot(centre := design.pulleys[str(top[1])].at)) > 1:
        bodies.append(owner(centre))
    return next((body for body in bodies if body != GROUND), None)


def begin_drag(stage: Stage, drawing: CanvasFigure, start: Pointer) -> Gesture:
    scene, stack = drawing.scene, items_at(drawing, start.place)
    top, selection, analysis = stack[0] if stack else (), stage.document.selection, stage.document.analysis
    body = _body_under(stage, stack, start.place)
    point = point_at(scene, start.place)
    handle = drawing.handle_at(start.place)
    marks_a_point = len(top) == 4 or top[:1] in (("loads",), ("balancers",)) or (top[:1] == ("pulleys",) and not body)
    if point is None and marks_a_point and len(points_of(scene, top)) == 1:
        point = points_of(scene, top)[0]  # A bracket, a mass, a pulley or a caption stands for its point.
    poses = analysis is not None and bool(moving_inputs(analysis.design)) and bool(analysis.reachable.any())
    if (
        handle is None
        and point is None
        and (len(selection) < 2 or top not in selection)
        and body
        and analysis
        and poses
    ):
        return drags.PoseDrag(stage, start, body, analysis)
    if stage.document.previewing or not (top or handle):
        return RubberBand(stage, start)
    if handle is not None:
        return _handle_drag(stage, drawing, start, handle)
    if point is not None:
        return _point_drag(stage, start, point, stack)
    if top[0] == "zones" or (top[0] == "shapes" and body is None):
        stage.document.select([top])
        return drags.MoveOutline(stage, start, top, None)
    if top in selection and len(selection) > 1 and (chosen := selected_points(stage)):
        return drags.MovePoints(stage, start, min(chosen, key=lambda p: abs(scene.points[p] - start.place)), chosen)
    if body is None and scene.design.pulleys and (run := run_at(scene, start.place, 12)) and top[1] == run[0]:
        return drags.LeadOver(stage, start, *run)
    return RubberBand(stage, start) if body is None else drags.Loose(stage, start, body)
