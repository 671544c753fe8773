"""A drawing tool in use: it gathers clicked and typed places until it has enough."""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import partial

from counterpoise.edits.placement import design_value, plain
from counterpoise.kinematics import vectors
from counterpoise.model import units
from counterpoise.model.design import GROUND, owner
from counterpoise.model.errors import DesignError, Path
from counterpoise.model.numbers import Vector
from counterpoise.model.syntax import Value, is_literal
from counterpoise.sketch.draft import Spot
from counterpoise.sketch.picking import joints_at, nearest_body, pulley_at
from counterpoise.sketch.previews import preview_shapes
from counterpoise.sketch.primitives import Circle, Primitive, Role
from counterpoise.sketch.scene import Scene
from counterpoise.sketch.snapping import Aim, Snap, snap, snap_shapes
from counterpoise_studio.canvas.entry import Ask, Prompt
from counterpoise_studio.canvas.gestures import Choose, Pointer
from counterpoise_studio.canvas.making import Picks
from counterpoise_studio.canvas.stage import Stage
from counterpoise_studio.canvas.tools import Tool

_CHOSEN = Role("selection", width=2.0)


class Placing:
    """`ask` shows fields to type in, and `choose` a list; `done` is called with the remark on each thing made."""

    def __init__(
        self, stage: Stage, tool: Tool, ask: Callable[[Prompt], None], choose: Choose, done: Callable[[str], None]
    ) -> None:
        self.stage, self.tool, self._ask, self._choose, self._done = stage, tool, ask, choose, done
        self._pointer: Pointer | None = None
        self.restart()

    def restart(self) -> None:
        self._spots: list[Spot] = []
        self._joints: list[str] = []
        self._length: Value | None = None
        self._pressed: Pointer | None = None
        self._more = self.tool.open_ended

    @property
    def begun(self) -> bool:
        return bool(self._spots or self._joints)

    @property
    def hint(self) -> str:
        step = self.tool.steps[min(len(self._spots) + len(self._joints), len(self.tool.steps) - 1)]
        return f"{self.tool.name}: {step[0].lower()}{step[1:]}. Esc {'cancels' if self.begun else 'ends'}."

    def _home(self, scene: Scene, place: complex) -> str | None:
        """The body that takes a place in the open."""
        if self.tool.boxed and self._spots:
            return self._spots[0].body
        if self.tool.takes != "places on links":
            return None
        chosen = [str(item[1]) for item in self.stage.document.selection if item[0] == "bodies" and item[1] != GROUND]
        return chosen[0] if len(chosen) == 1 and chosen[0] in scene.hulls else nearest_body(scene, place)

    def _snap(self, scene: Scene) -> Snap:
        place = self.stage.viewport.centre if self._pointer is None else self._pointer.place
        free, last = self._pointer is not None and self._pointer.control, self._spots[-1].world if self._spots else None
        if self.tool.takes == "anywhere":
            return Snap(Spot(scene.camera.world(place)))
        if self.tool.takes == "route" and not free and (pulley := pulley_at(scene, place)) is not None:
            centre = scene.design.pulleys[pulley].at
            world = scene.camera.world(place, scene.camera.depth(scene.placement.points[centre]))
            return Snap(Spot(world, owner(centre), pulley=pulley), pulley)
        if self.tool.symbol == "ruler" and (self.tool.takes == "true length" or last is None):
            free = not (self.stage.tracing and self.stage.tracing.lines)  # A picture's features are not on the grid.
        home, corner = self._home(scene, place), self.tool.boxed and last is not None
        depth = scene.camera.depth(last or scene.placement.frames[home or GROUND].origin)
        aim = Aim(last if self.tool.polar else None, home, corner, depth=depth)
        return snap(scene, place, aim, self.stage.tracing, free)

    def move(self, pointer: Pointer) -> None:
        self._pointer = pointer

    def press(self, pointer: Pointer) -> None:
        self._pointer, scene = pointer, self.stage.editable()
        self._pressed = None if self.begun else pointer
        if self.tool.takes != "joints":
            self._add(self._snap(scene).spot, pointer.shift)
        elif not (joints := joints_at(scene, pointer.place)):
            self.stage.said.emit("There is no joint here; click a pin or a slider")
        else:
            joints = list(self.tool.suits(scene.placement, joints) if len(joints) > 1 else []) or joints
            items: list[Path] = [("joints", name) for name in joints]
            items = [item for item in items if item in self.stage.document.selection] or items
            if len(items) == 1:
                self._add_joint(items[0])
            else:
                self._pressed = None
                self._choose(items, self._add_joint)

    def _add_joint(self, item: Path) -> None:
        self._joints.append(str(item[1]))
        if len(self._joints) == len(self.tool.steps):
            self._make()

    def release(self, pointer: Pointer) -> None:
        """Pressing, dragging and letting go is as good as two clicks."""
        pressed, self._pressed = self._pressed, None
        if pressed is not None and self.begun and (pointer.position - pressed.position).manhattanLength() > 12:
            self.press(pointer)

    def _add(self, spot: Spot, more: bool = False) -> None:
        # A tackle may come back to where it began; anything else ends when it meets itself.
        earlier = self._spots[-1:] if self.tool.takes == "route" else self._spots
        if any(
            math.dist(spot.world, other.world) < 1e-9 or (spot.pulley and spot.pulley == other.pulley)
            for other in earlier
        ):
            self.end()
            return
        self._spots.append(spot)
        if self.tool.takes == "route":
            self._more = more or spot.pulley is not None
        if self.tool.symbol == "link":
            self._more = self.tool.open_ended or (more and len(self._spots) > 1)
        if self.tool.takes == "true length" and len(self._spots) >= 2:
            del self._spots[1:-1]
            measured = self._number(math.dist(*(each.world for each in self._spots)))
            self._ask(Prompt([Ask("True length", units.LENGTH, measured)], self._take_true_length))
        elif len(self._spots) >= len(self.tool.steps) and not self._more:
            self._make()

    def _take_true_length(self, values: Sequence[Value]) -> None:
        self._length = values[0]
        self._make()

    def end(self) -> None:
        """Finish a link or a polygon of many points, or end a cable where it has got to."""
        if self._more and len(self._spots) > 1:
            self._make()

    def _make(self) -> None:
        picks = Picks(self.stage.editable(), self._spots, self._joints, self._length, self.stage.tracing)
        self.restart()
        edit, name = self.tool.make(picks), self.tool.name
        self.stage.apply_in_sight(edit, name if self.tool.symbol == "ruler" else f"Add {name.lower()}")
        self._done(edit.remark)

    # Typing

    def _number(self, number: float, dimension: units.Dimension = units.LENGTH) -> Value:
        return design_value(self.stage.document.design, number, dimension)

    def question(self) -> Prompt | None:
        """What can be typed in place of the next click."""
        if self.tool.takes in ("joints", "true length", "anywhere"):
            return None
        scene = self.stage.editable()
        spot = self._snap(scene).spot
        if self._spots and self.tool.polar:
            return self._by_length(scene, self._spots[-1].world, spot)
        body = GROUND if self.tool.on_ground or self.tool.symbol == "ruler" else spot.body or GROUND
        place = scene.camera.project(spot.world)
        second_end = self._spots and not self.tool.boxed and self.tool.symbol != "ruler"
        if second_end and body == (self._spots[0].body or GROUND):
            body = GROUND if body != GROUND else nearest_body(scene, place) or GROUND
        elif self.tool.takes == "places on links" and body == GROUND:
            body = self._home(scene, place) or GROUND
        elif self._spots and self.tool.boxed:
            body = self._spots[0].body or GROUND
        local = scene.placement.frames[body].local(spot.world)[: 2 if scene.placement.planar else 3]
        names = [axis if body == GROUND or index else f"On {body}: x" for index, axis in enumerate("xyz")]
        asks = [Ask(name, units.LENGTH, self._number(part)) for name, part in zip(names, local, strict=False)]
        fixed = [at for name, at in scene.placement.points.items() if owner(name) == GROUND]
        other = self._by_length(scene, fixed[-1] if fixed else vectors.ZERO, spot) if body == GROUND else None
        return Prompt(asks, partial(self._take_coordinates, body), other)

    def _by_length(self, scene: Scene, origin: Vector, spot: Spot) -> Prompt:
        length, angle = cmath.polar(scene.camera.project(vectors.minus(spot.world, origin)))
        asks = [
            Ask("Length", units.LENGTH, self._number(length)),
            Ask("Angle", units.ANGLE, self._number(angle, units.ANGLE)),
        ]
        return Prompt(asks, partial(self._take_length, origin))

    def _typed(self, spot: Spot) -> None:
        """A typed place at which there is a point already means that point."""
        placement = self.stage.placement
        there = (name for name, at in placement.points.items() if math.dist(at, spot.world) < 1e-7)
        point = next((name for name in there if spot.body in (None, GROUND, owner(name))), None)
        self._add(spot if point is None else Spot(placement.points[point], owner(point), point))

    def _take_coordinates(self, body: str, values: Sequence[Value]) -> None:
        placement, typed = self.stage.editable().placement, tuple(values)
        world = plain(placement.frames[body].place(placement.numbers.vector(typed)))
        self._typed(Spot(world, None if body == GROUND else body, None, typed))

    def _take_length(self, origin: Vector, values: Sequence[Value]) -> None:
        scene = self.stage.editable()
        length, angle = map(scene.placement.numbers.of, values)
        if not length > 0:
            raise DesignError("a length must be more than 0")
        if len(self._spots) == 1 and not is_literal(values[0]):
            self._length = values[0]
        self._typed(Spot(plain(vectors.plus(origin, scene.camera.world(cmath.rect(length, angle))))))

    def shapes(self) -> list[Primitive]:
        scene = self.stage.scene
        if self.tool.takes == "joints":
            under = joints_at(scene, self._pointer.place)[:1] if self._pointer else []
            joints = (name for name in (*self._joints, *under) if name in scene.design.joints)
            return [Circle(scene.joint_place(name), 11 * scene.pixel, _CHOSEN) for name in joints]
        if self._pointer is None and not self._spots:
            return []
        found = self._snap(scene)
        origin = self._spots[-1].world if self._spots and not self.tool.boxed else None
        return [
            *preview_shapes(scene, self.tool.symbol, [*self._spots, found.spot]),
            *snap_shapes(scene, found, origin),
        ]
