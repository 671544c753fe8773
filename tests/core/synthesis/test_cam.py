"""Cams, each checked by wrapping a cable round the exported points without the engine."""

import math
from dataclasses import replace

import numpy as np
import pytest

from counterpoise import DesignError, InfeasibleError, analyze, fit_cam, sheet, with_values
from counterpoise.edits.items import delete
from counterpoise.files.design_text import from_toml, to_toml
from counterpoise.model.schema import put
from counterpoise.parts.cable_cam import plates_of
from counterpoise.parts.cable_rig import failures_of, remarks_on, riggings
from counterpoise.parts.tolerances import alerts_of
from counterpoise.sheets.mounting import mounts_of
from support import CASES, case

G = 9.80665


def lid(start=0, end=75, axis=1, anchor='"-500 mm", 0'):
    return from_toml(f"""
        bodies.ground.points = {{ O = [0, 0], S = [{anchor}] }}
        bodies.lid.points = {{ O = ["30 mm", "10 mm"], G = ["480 mm", "10 mm"] }}
        joints.hinge = {{ type = "revolute", between = ["ground.O", "lid.O"], axis = [0, 0, {axis}] }}
        inputs.hinge = {{ range = ["{start} deg", "{end} deg"], steps = 16 }}
        loads.weight = {{ type = "mass", at = "lid.G", mass = "28 kg" }}
    """)


def wheel(degrees=240):
    """A constant moment of 4.71 N·m."""
    design = from_toml((CASES.parent / "inputs/cables/spiral_pulley.toml").read_text(encoding="utf-8"))
    design = with_values(design, {"mass.weight": "4.71 N*m / 75 mm / g", "ground.S.x": "-400 mm"})
    return put(design, ("inputs", "axle", "range"), ("0 deg", f"{degrees} deg"))


def wrapped(fit, anchor, angles):
    """The lever and the cable's moment on a cam that is turned by those angles. It is fixed at the first point."""
    points = fit.profile @ [1, 1j]
    edges = np.diff(points)
    along, sense = np.r_[0, np.cumsum(np.abs(edges))], np.sign((edges[1] / edges[0]).imag)
    levers, lengths = [], []
    for seen in anchor * np.exp(-1j * angles):
        # It leaves at the first edge that faces the anchor after one that does not.
        facing = sense * ((seen - points[:-1]) / edges).imag < 0
        at = 1 + np.flatnonzero(facing[1:] & ~facing[:-1])[0]
        run = seen - points[at]
        levers.append((points[at].conjugate() * run / abs(run)).imag)
        lengths.append(along[at] + abs(run))
    return np.abs(levers), np.array(levers) * (fit.preload + fit.rate * (np.array(lengths) - min(lengths)))


@pytest.mark.parametrize(
    ("start", "end", "axis"), [(0, 75, 1), (0, 90, 1), (80, -40, 1), (180, 110, 1), (0, -75, -1), (20, 70, 1)]
)
def test_a_cable_round_the_points_holds_the_lid(start, end, axis):
    fit = fit_cam(lid(start, end, axis), "hinge", "ground.S")
    angles = axis * np.radians(np.linspace(start, end, 47))
    needed = 28 * G * 0.45 * np.cos(angles)
    assert len(fit.profile) >= 200
    assert wrapped(fit, -0.5, angles)[1] == pytest.approx(needed, abs=0.004 * np.abs(needed).max())
    reopened = from_toml(to_toml(fit.design))
    result = analyze(reopened)
    assert result.summary["hinge"].peak < 0.005 * result.summary["hinge"].unbalanced_peak > 0.5
    order = sheet(reopened)
    (rigging,) = riggings(order)
    assert not result.cautions and not failures_of(rigging) and not list(remarks_on(rigging, order, "metric"))
    assert order.built.summary["hinge"].peak < 0.01 * np.abs(needed).max()


@pytest.mark.parametrize(("rate", "preload", "lever", "radius"), [(30, 500, (45, 64), 32), (10, 290, (79, 110), 54)])
def test_a_given_spring_has_the_lever_and_curvature_of_the_closed_form(rate, preload, lever, radius):
    fit = fit_cam(lid(), "hinge", "ground.S", rate=f"{rate} N/mm", preload=preload)
    levers = 1000 * wrapped(fit, -0.5, np.radians(np.linspace(0, 75, 31)))[0]
    assert (fit.rate, fit.preload) == pytest.approx((1000 * rate, preload))
    assert (levers.min(), levers.max(), 1000 * fit.least_radius) == pytest.approx((*lever, radius), abs=0.8)
    (rigging,) = riggings(sheet(fit.design))
    assert rigging.wheels[-1].radius == pytest.approx(fit.least_radius, rel=0.02) and not failures_of(rigging)


def test_a_spiral_for_a_constant_moment_replaces_the_cam_that_is_there():
    fit = fit_cam(wheel(), "axle", "ground.S", rate="0.5 N/mm", preload="80 N")
    levers, moments = wrapped(fit, -0.4, np.radians(np.linspace(0, 240, 41)))
    assert moments == pytest.approx(np.full(41, -4.71), rel=2e-3)
    assert (levers.min(), levers.max()) == pytest.approx((0.029, 0.059), abs=4e-4)
    assert list(fit.design.pulleys) == ["drum", "cam"] and len(fit.design.balancers) == 1


@pytest.mark.parametrize("joint", ["a", "c"])
def test_any_joint_of_a_linkage_can_take_the_cam(joint):
    """The second is no input, and its axis travels."""
    bare = delete(case("standing_wheelchair"), [("balancers", "spring")])
    bare = put(bare, ("bodies", "ground", "points", "Z"), ("-700 mm", "100 mm"))
    (summary,) = fit_cam(bare, joint, "ground.Z").summary.values()
    assert summary.peak < 1e-4 * summary.unbalanced_peak > 0.01


def test_the_cam_keeps_within_its_room_with_a_rope_that_bends_so_far():
    fit = fit_cam(lid(), "hinge", "ground.S", max_radius="70 mm")
    (rigging,) = riggings(sheet(fit.design))
    assert np.hypot(*fit.profile.T).max() <= 0.07 and not failures_of(rigging)
    assert rigging.rope.breaking_force >= 5 * fit.greatest_tension and fit.least_radius > 5.5 * rigging.rope.diameter


@pytest.mark.parametrize(
    ("design", "limits", "words"),
    [
        (lid(), {"rate": "10 N/mm", "preload": "800 N"}, r"hollow from hinge = 31\.\d° to hinge = 75°"),
        (lid(), {"max_radius": "40 mm"}, r"at hinge = 0° its radius of curvature is .* too sharp"),
        (lid(), {"rate": "0.1 N/mm", "preload": "10 N"}, "reaches past the anchor"),
        (lid(0, 120), {}, "changes its sign at hinge = 90°"),
        (replace(lid(), gravity=0), {}, "nothing to balance"),
    ],
)
def test_a_cam_that_cannot_be_made_says_where_and_why(design, limits, words):
    with pytest.raises(InfeasibleError, match=words):
        fit_cam(design, "hinge", "ground.S", **limits)


def test_a_chosen_spring_has_no_warning_and_a_given_one_tells_of_its_own():
    heavy = fit_cam(with_values(lid(anchor='"-1500 mm", 0'), {"weight.mass": "400 kg"}), "hinge", "ground.S")
    order = sheet(heavy.design)
    assert order.parts[0].requirement.element.count > 1 and "side by side" in " ".join(heavy.notes)
    assert not alerts_of(order.parts[0], "metric") and order.built.summary["hinge"].peak < 0.005 * 1765
    given = fit_cam(lid(), "hinge", "ground.S", rate="10 N/mm", preload="290 N")
    assert sheet(given.design).parts[0].requirement.element.count == 1 and "overloaded" in given.notes[0]


def test_a_short_range_gets_a_spring_that_is_soft_against_its_rope():
    fit = fit_cam(lid(0, 10), "hinge", "ground.S")
    assert (fit.greatest_tension - fit.preload) / fit.rate > 0.005


def test_a_joint_that_does_not_turn_about_z_is_named():
    with pytest.raises(DesignError, match="turn about that body's z axis"):
        fit_cam(put(lid(), ("joints", "hinge", "axis"), (0, 1, 0)), "hinge", "ground.S")


def test_the_body_has_a_hole_where_the_cam_has_its_dowel():
    order = sheet(fit_cam(lid(), "hinge", "ground.S").design)
    (mount,), (plate,) = (each for each in mounts_of(order) if each.dowel), plates_of(order).values()
    assert (mount.origin, complex(*mount.offset[:2])) == ("lid.O", plate.dowel.centre)


def test_a_flat_cam_cannot_go_right_round():
    with pytest.raises(InfeasibleError, match="would turn by 350°"):
        fit_cam(wheel(350), "axle", "ground.S")


@pytest.mark.parametrize(
    ("joint", "anchor", "limits", "words"),
    [
        ("hing", "ground.S", {}, "did you mean 'hinge'"),
        ("hinge", "ground.X", {}, "no point 'ground.X'"),
        ("hinge", "lid.G", {}, "the cam's own body"),
        ("hinge", "ground.O", {}, "lies on the axis"),
        ("hinge", "ground.S", {"rate": "5 N"}, "rate: "),
        ("hinge", "ground.S", {"preload": -1}, "preload: must be more than 0"),
        ("hinge", "ground.S", {"max_radius": math.nan}, "max radius: must be more than 0"),
    ],
)
def test_bad_input_is_named(joint, anchor, limits, words):
    with pytest.raises(DesignError, match=words):
        fit_cam(lid(), joint, anchor, **limits)
