"""The verdict: its figure, its colour, and the problems beneath it."""

from dataclasses import replace

import pytest

from counterpoise import load
from counterpoise.model import schema
from counterpoise.model.settings import with_values
from counterpoise.model.shapes import BodyShape
from counterpoise.model.table import Table
from counterpoise.parts.order import size_parts
from counterpoise.statics.analysis import forces_of
from counterpoise.statics.hand import hand_forces
from counterpoise.templates.examples import example_path
from counterpoise_studio.widgets import theme
from lids import toolbox
from studio_driver import Driver, plain
from support import case

TUNED = {"k": "3807 N/m", "l0": "356.4 mm"}


@pytest.fixture
def verdict_on(studio):
    def opened(design, ideal=False, more=False):
        studio.document.open(design)
        studio.assessor.set_ideal(ideal)
        Driver(studio).finish_work()
        if more:
            studio.verdict.more.button.click()
            Driver(studio).finish_work()
        return studio.verdict

    return opened


def test_a_lid_opens_on_its_hand_force_with_the_parts_on_order(studio, verdict_on):
    verdict = verdict_on(design := toolbox())
    worst = hand_forces(forces_of(size_parts(design).built)).worst
    assert plain(verdict.headline).startswith("Hand force, with the parts on order")
    assert f"→ {worst:.3g} N" in plain(verdict.headline) and "Stays shut" in plain(verdict.results)
    assert studio.plots.title == "Hand force"
    verdict_on(case("standing_wheelchair"))
    assert studio.plots.title == "Effort" and "235 →" in plain(verdict.headline)


def test_the_plot_is_of_the_parts_and_the_input_that_the_verdict_is_of(studio, verdict_on):
    verdict_on(toolbox())
    worst = max(abs(curve.y).max() for curve in studio.plots.chart("Hand force")[0].curves)
    assert worst == pytest.approx(studio.assessor.result.verdict.after)
    verdict = verdict_on(load(example_path("spatial_chain")))
    assert f"Effort at {studio.plots.effort_of.name}," in plain(verdict.headline)


def test_a_missed_goal_and_a_worse_result_are_red(verdict_on):
    verdict = verdict_on(toolbox(force=350))
    assert verdict.state == "bad" and "Not met: stays shut" in plain(verdict.results)
    verdict_on(with_values(case("standing_wheelchair"), {"k": "30000 N/m"}), ideal=True)
    assert verdict.state == "bad" and "worse than with no balancer" in plain(verdict.results)
    assert theme.LIGHT.error in verdict.headline.text() and theme.LIGHT.residual not in verdict.headline.text()


def test_it_is_never_green_for_a_design_that_it_has_not_judged(studio, verdict_on):
    verdict = verdict_on(design := load(example_path("hatch")))
    assert verdict.state == "good"
    studio.document.edit(replace(design, gravity="20 m/s^2"), "Change")
    assert verdict.state == "none" and theme.LIGHT.residual not in verdict.headline.text()


def test_a_drag_is_followed_as_drawn(studio, verdict_on, qtbot):
    verdict = verdict_on(design := case("standing_wheelchair"))

    def after_another_step():
        text = plain(verdict.headline)
        studio.document.preview(with_values(design, TUNED))
        return text.startswith("Effort, as drawn 43.")

    qtbot.waitUntil(after_another_step)


def test_more_figures_hold_the_baseline_and_equilibria_that_lead_to_their_pose(studio, verdict_on):
    verdict, document = verdict_on(design := case("standing_wheelchair"), more=True), studio.document
    studio.run("Pin baseline")
    document.edit(with_values(design, TUNED), "Balance")
    Driver(studio).finish_work()
    assert f"RMS {document.analysis.summary['a'].rms:.3g} N·m" in plain(verdict.details)
    assert "baseline peak 66.8 N·m" in plain(verdict.details) and "stable" in plain(verdict.details)
    verdict.details.linkActivated.emit("0")
    effort = document.analysis.effort["a"]
    assert effort[document.pose - 1] * effort[document.pose + 1] < 0


def test_exact_balance_is_called_so_without_noise(verdict_on):
    verdict = verdict_on(case("lever_ideal_spring"), ideal=True, more=True)
    assert "Exactly balanced" in plain(verdict.details) and "e-" not in plain(verdict.details)
    assert "→ 0 N·m" in plain(verdict.headline)


@pytest.mark.parametrize(
    ("change", "words", "culprit", "state"),
    [
        (lambda design: with_values(design, {"l0": "600 mm"}), "slack", ("balancers", "spring"), "bad"),
        (lambda design: schema.remove(design, ("joints", "c")), "loose", ("joints", "b"), "none"),
        (lambda design: with_values(design, {"strut.C.x": "5 m"}), "cannot be assembled", ("joints", "c"), "bad"),
    ],
)
def test_a_problem_selects_its_culprit(studio, verdict_on, change, words, culprit, state):
    verdict = verdict_on(change(case("standing_wheelchair")))
    assert words in plain(verdict.problems) and verdict.state == state
    verdict.problems.linkActivated.emit("0")
    assert culprit in studio.document.selection and not studio.notices.messages
    studio.document.edit(case("standing_wheelchair"), "Mend")
    Driver(studio).finish_work()
    assert not verdict.problems.isVisible()


def test_a_clash_is_plotted_and_leads_to_its_pose(studio, verdict_on):
    corners = (("-1 m", "0.8 m"), ("1 m", "0.8 m"), ("1 m", "0.9 m"), ("-1 m", "0.9 m"))
    lid = ((0, 0), ("0.9 m", 0), ("0.9 m", "20 mm"), (0, "20 mm"))
    shapes = Table({"roof": BodyShape(body="ground", outline=corners), "leaf": BodyShape(body="lid", outline=lid)})
    verdict = verdict_on(replace(case("hatch_gas_springs"), shapes=shapes))
    (at, clash), *_ = ((at, each) for at, each in enumerate(verdict.cautions) if each.key == "clash")
    assert verdict.state == "bad" and studio.document.pose != clash.pose
    verdict.problems.linkActivated.emit(str(at))
    assert studio.document.pose == clash.pose
    (gaps,) = studio.plots.chart("Gap")
    assert gaps.curves[0].label == "roof" and gaps.curves[0].y[0] == pytest.approx(780) and gaps.curves[0].y[-1] < 0
