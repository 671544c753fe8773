"""What each suggestion costs its builder, and the order that follows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.model.cables import Wrap
from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.elements import ExtensionSpring, JointElement, LineElement, PointElement
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import moving_inputs, thinned
from counterpoise.model.table import Table
from counterpoise.model.units import FORCE, LENGTH, MASS, NUMBER, Dimension, effort_dimension, format_quantity
from counterpoise.parts.requirements import choice_of
from counterpoise.sketch.routing import hanging_ends
from counterpoise.statics.analysis import Summary, analyze
from counterpoise.statics.forces import solve
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.brief import input_weights
from counterpoise.studies.balance.problem import appraise
from counterpoise.studies.suggest.added_mass import added_mass
from counterpoise.studies.suggest.placements import Site

# What is as bad as leaving this share of the effort unbalanced:
PER_MASS = 0.15  # adding as much mass as the load has;
PER_PIN_LOAD = 0.01  # a pin load as great as the load's weight;
PER_ROOM = 0.25  # standing clear of the machine by its own size;
_PER_PIECE = 0.015  # one more piece to make and fit;
_PER_REMARK = 0.1  # one more warning.
_PIECES_OF_A_CAM, _CLAMPS = 4, 2
"""A real bar or coil at a joint needs a clamp or a seat at either end."""
_FAIR_BALANCE, _POOR_BALANCE = 0.1, 4.0
"""Effort past the first share costs more and more. A hand force is spared this: most of it is the goals' own."""
_EASY_BY_HAND, SHARE_OF_EASY = 50.0, 1 / 3
"""Up to this many newtons one hand does it with ease, so they count for only this share."""
_SIDE_BRACKETS = 2
_HELD_BY_FRICTION = 0.05
"""An arm of several stages is meant to float, so up to this share its effort counts twice."""
_NEEDS_A_POST = 0.3
"""A mount that stands off by more than this share of the machine's size gets a remark."""
_POSES = 2000
_ASPECTS = (
    ("residual", "less effort left", "more effort left"),
    ("added_mass", "less added mass", "more added mass"),
    ("pin_load", "a lower pin load", "a higher pin load"),
    ("room", "less room taken", "more room taken"),
    ("pieces", "fewer pieces", "more pieces"),
    ("warnings", "fewer warnings", "more warnings"),
)


@dataclass(frozen=True)
class Suggestion:
    """`residual` is the objective: the peak effort or, for a design that asks for it, the worst hand force.

    With ideal parts, `added_mass` is an estimate for springs and bars, and is not among the loads. `pin_load` is the
    greatest force in any joint, which is `pin`. `burdened` inputs, held ones among them, need more effort than before.
    `room` is how far it stands clear of the machine, and `pieces` counts what must be made and fitted. All in SI.

    `why` gives the reason for its place, and `description` names the parts of a finished one. `warnings` counts those
    of the `remarks` that speak against it.
    """

    family: str
    title: str
    design: Design
    residual: float
    summary: dict[str, Summary]
    added_mass: float
    pin_load: float
    pin: str
    burdened: tuple[str, ...]
    room: float = 0.0
    pieces: int = 1
    description: str = ""
    why: str = ""
    remarks: tuple[str, ...] = ()
    warnings: int = 0

    @property
    def is_hand_force(self) -> bool:
        return self.design.optimize.objective == "hand_force"

    @property
    def residual_dimension(self) -> Dimension:
        if self.is_hand_force:
            return FORCE
        worst = max(moving_inputs(self.design), key=lambda name: self.summary[name].peak)
        return effort_dimension(self.design.coordinates[worst])


class Attachment(NamedTuple):
    """A point that a suggestion adds or uses, and the radius of what it carries."""

    point: str
    radius: float = 0.0


class Yardstick:
    """The bare machine, against which suggestions are measured."""

    def __init__(self, site: Site, bare: Design) -> None:
        self.site, self.bare = site, bare
        self.before, self.unaided = analyze(thinned(bare, _POSES)).summary, appraise(bare)[0]
        forces, by_effort = site.forces, bare.optimize.objective != "hand_force" and not bare.optimize.weights
        self.weights = input_weights(bare) if by_effort else Table()
        weights = [force for name in bare.loads for _, force in forces.weights(name)]
        weights += [force for body, _, force in forces.shape_weights if body != GROUND]
        total = sum(float(site.measures.most(vectors.norm(force))[0]) for force in weights)
        self.weight = max(total, *map(site.load, site.peaks))
        self.mass = self.weight / (float(forces.numbers.scope["g"]) or 9.81)

    def added(self, design: Design) -> list[str]:
        return [name for name in design.balancers if name not in self.bare.balancers]

    def _mounts(self, design: Design) -> Iterator[Attachment]:
        numbers = Numbers(design)
        for element in map(design.balancers.__getitem__, self.added(design)):
            if isinstance(element, PointElement):
                yield Attachment(element.at)
            for stop in (*element.between, *element.over) if isinstance(element, LineElement) else ():
                if isinstance(stop, Wrap):
                    pulley = design.pulleys[stop.pulley]
                    radii = (np.hypot(numbers.of(x), numbers.of(y)) for x, y in pulley.profile)
                    yield Attachment(pulley.at, float(max(radii, default=numbers.radius(stop.pulley))))
                else:
                    yield Attachment(stop)

    def _across_the_open(self, measures: Measures, name: str) -> float:
        """How far the middle of a bare coil spring gets from both of the bodies that it joins."""
        forces, element = measures.forces, measures.forces.design.balancers[name]
        if not isinstance(element, ExtensionSpring) or element.over:
            return 0.0
        middle, grid = vectors.scaled(vectors.plus(*map(forces.position, element.between)), 0.5), forces.motion.grid
        gaps = []
        for body in map(owner, element.between):
            x, y, z = (np.nan_to_num(grid.per_pose(each)) for each in forces.motion.frames[body].local(middle))
            gaps.append(self.site.stand_off(body, (x, y, z)))
        return float(np.max(np.minimum(*gaps), where=grid.per_pose(forces.counted), initial=0.0))

    def rated(self, family: str, title: str, design: Design, marked: Site) -> Suggestion:
        """`marked` is the site with the marks of its room heeded."""
        summary, measures, numbers = analyze(design).summary, Measures(solve(thinned(design, _POSES))), Numbers(design)
        loads = {name: float(np.nan_to_num(measures[f"{name}.max_load"][0], nan=np.inf)) for name in design.joints}
        pin, added = max(loads, key=loads.__getitem__), self.added(design)
        noticeable = 0.02 * max(each.peak for each in self.before.values())
        burdened = tuple(name for name, each in summary.items() if each.peak > self.before[name].peak + noticeable)
        remarks = [f"It adds effort at {', '.join(burdened)}."] * bool(burdened)
        rooms = {"": 0.0}
        for point, radius in self._mounts(design):
            rooms[point] = radius + float(np.max(self.site.stand_off(owner(point), numbers.point(point))))
            if marked.goes_past_the_marks(measures, point):
                remarks.append(f"{point} goes past what the ground marks, and may meet a wall or the floor.")
        feet = hanging_ends(design, list(design.points))  # Nothing is fixed there.
        furthest = max((point for point in rooms if point not in feet), key=rooms.__getitem__)
        if rooms[furthest] > _NEEDS_A_POST * self.site.span:
            distance = format_quantity(rooms[furthest], LENGTH, design.view.units, 2)
            remarks.append(f"{furthest} stands {distance} clear of the machine, and needs a post or a bracket.")
        twisted = {each.joint for name in added if isinstance(each := design.balancers[name], JointElement)}
        if outside := [name for name in design.joints if name in twisted and self.site.is_outside_the_zones(name)]:
            remarks.append(f"It sits at {' and '.join(outside)}, outside the zones.")
        parts = [part for name in added for part in choice_of(design, name).chosen]
        bars = [float(numbers.of(part.length)) for part in parts if twisted and hasattr(part, "length")]
        # A sketch does not say how wide the machine is, so its size stands for that.
        if (overhang := max(bars, default=0.0) - self.site.size) > 0:
            length = format_quantity(max(bars), LENGTH, design.view.units, 3)
            remarks.append(f"A bar is {length} long: check that there is room for it along the hinge.")
        pulleys = (each for name, each in design.pulleys.items() if name not in self.bare.pulleys)
        pieces = sum(_PIECES_OF_A_CAM if each.profile else 1 for each in pulleys) + _CLAMPS * len(twisted) * bool(parts)
        for element in map(design.balancers.__getitem__, added):
            pieces += len(getattr(element, "rates", "1")) + getattr(element, "falls", 1) - 1
        warnings = len(remarks)
        for name, shape in design.shapes.items() if family != "cam" else ():
            if any(each in shape.beside for each in added):
                remarks.append(f"It runs beside {name}, in another plane: leave room for it at the side.")
                pieces += _SIDE_BRACKETS
        room = max(*rooms.values(), overhang, *(self._across_the_open(measures, name) for name in added))
        mass = sum(added_mass(measures, name) for name in added)
        figures = appraise(design)[0], summary, mass, loads[pin], pin, burdened, room, pieces
        return Suggestion(family, title, design, *figures, remarks=tuple(remarks), warnings=warnings)

    def share_left(self, each: Suggestion) -> float:
        """Of the bare effort. Several inputs each count against their own, and the worst of them most."""
        if not self.weights:
            return each.residual / self.unaided
        shares = [float(weight) * each.summary[name].peak / self.unaided for name, weight in self.weights.items()]
        return (max(shares) + float(np.mean(shares))) / 2

    def costs(self, each: Suggestion) -> np.ndarray:
        """In the order of `_ASPECTS`, as shares of the bare effort."""
        left = self.share_left(each)
        if each.is_hand_force:
            left -= (1 - SHARE_OF_EASY) * min(each.residual, _EASY_BY_HAND) / self.unaided
        else:
            # What is left at one input adds, in the hand, to what is left at the others.
            summed = len(self.weights) * (left + min(left, _HELD_BY_FRICTION)) if self.weights else left
            left = summed + _POOR_BALANCE * max(left - _FAIR_BALANCE, 0.0) ** 2
        return np.array(
            [
                left,
                PER_MASS * each.added_mass / self.mass,
                PER_PIN_LOAD * min(each.pin_load / self.weight, 1e3),
                PER_ROOM * each.room / self.site.span,
                _PER_PIECE * each.pieces,
                _PER_REMARK * each.warnings,
            ]
        )

    def cost(self, each: Suggestion) -> float:
        return float(self.costs(each).sum())

    def ranked(self, found: Iterable[Suggestion]) -> list[Suggestion]:
        """The best first. The first is explained against the second, and the others against the first."""
        order = sorted(found, key=self.cost)
        if len(order) < 2:
            return [replace(each, why="It is the only one that was found.") for each in order]
        return [replace(each, why=self._why(each, order[each is order[0]], each is order[0])) for each in order]

    def _why(self, each: Suggestion, rival: Suggestion, leads: bool) -> str:
        behind = self.costs(each) - self.costs(rival)

        def compared(index: int) -> str:
            field, *words = _ASPECTS[index]
            dimension = (each.residual_dimension, MASS, FORCE, LENGTH, NUMBER, NUMBER)[index]
            # What rounding leaves of an exact balance is nothing.
            floor = 1e-5 * self.unaided if index == 0 else 1e-5
            values = (getattr(one, field) * (getattr(one, field) > floor) for one in (each, rival))
            figures = " against ".join(format_quantity(value, dimension, each.design.view.units, 3) for value in values)
            if index == 0 and self.weights:
                figures = " against ".join(f"{100 * self.share_left(one):.0f} %" for one in (each, rival))
            text = words[int(behind[index] > 0)]
            return f"{text.replace('effort left', 'hand force') if each.is_hand_force else text} ({figures})"

        best, worst = int(behind.argmin()), int(behind.argmax())
        if np.abs(behind).max() < 1e-3:
            return f"As good as the {'next' if leads else 'first'}."
        if leads:
            return f"Leads the next with {compared(best)}{f', despite {compared(worst)}' * bool(behind[worst] > 0.02)}."
        return f"Trails the first with {compared(worst)}{f', despite {compared(best)}' * bool(behind[best] < -0.02)}."
