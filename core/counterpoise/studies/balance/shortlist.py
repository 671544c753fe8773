"""The rows of a supplier's catalogue that are worth a search.

Every row is screened in closed form against many placings of the mounts, with its force taken as a straight line.
"""

from dataclasses import replace

import numpy as np

from counterpoise.kinematics.linkage import Indices
from counterpoise.model.errors import InfeasibleError
from counterpoise.model.expressions import Array
from counterpoise.parts.built import as_built
from counterpoise.parts.catalogue import Catalogue
from counterpoise.parts.catalogue_reader import Range
from counterpoise.parts.listing import Listing, listing
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.sizing import Sized, assess
from counterpoise.statics.forces import solve
from counterpoise.statics.measures import Measures
from counterpoise.studies.balance.freedom import figures_of
from counterpoise.studies.balance.part_lists import PartList
from counterpoise.studies.balance.tuning import free_variables
from counterpoise.studies.balance.working_design import WorkingDesign, on_poses

_PLACINGS, _SHORTLIST, _ROWS_AT_ONCE = 384, 60, 256


def _misfits(draft: WorkingDesign, name: str, catalogue: Catalogue, listed: Listing, settable: Range) -> Array:
    """For each row, the least sum of squared efforts over the placings; huge for one that never fits."""
    design = on_poses(draft.design, "search")
    free = free_variables(design, figures_of(design, name))
    shares = np.random.default_rng(design.optimize.seed).random((_PLACINGS, len(free.settings)))
    # The first placings stay near the present one, where a part that nearly fits finds its best.
    near = np.minimum(np.arange(_PLACINGS) / (_PLACINGS / 2), 1.0)[:, None]
    placings = near * free.values(shares) + (1 - near) * free.present
    forces = solve(design, dict(zip(free.settings, placings.T, strict=True)) or None)
    measures, others = Measures(forces), forces.efforts(each for each in design.balancers if each != name)
    span, sums = forces.line(name).length, np.zeros((6, measures.count))
    for moved, lever in forces.levers(name).items():
        e, a = forces.unbalanced[moved] + others[moved], lever * design.balancers[name].count
        for total, term in zip(sums, (e * e, e * a, e * a * span, a * a, a * a * span, (a * span) ** 2), strict=True):
            total += measures.mean(term)
    ee, ea, eal, aa, aal, aall = sums
    shortest, longest, costs = measures.least(span), measures.most(span), np.empty(len(listed.fits))
    for start in range(0, len(costs), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        fields = {key: column[rows, None] for key, column in listed.fields.items()}
        ends, capacity = (settable[0][rows, None], settable[1][rows, None]), listed.capacity[rows, None]
        slope, least, greatest = catalogue.reader.force_line(fields, capacity, ends, shortest, longest)
        pull = ea + slope * aal
        offset = np.minimum(np.maximum(pull / aa, least), greatest)
        cost = ee + slope * (2 * eal + slope * aall) + offset * (offset * aa - 2 * pull)
        costs[rows] = np.fmin.reduce(np.where(least > greatest, (1 + least - greatest) * 1e30, cost), axis=1)
    return costs


def _distinct(rows: Indices, listed: Listing, settable: Range) -> Indices:
    """One of each spring that is listed several times, as in other finishes."""
    rows = rows[: 50 * _SHORTLIST]
    figures = np.column_stack([column[rows] for column in (listed.capacity, *settable, *listed.fields.values())])
    return rows[np.sort(np.unique(figures, axis=0, return_index=True)[1])][:_SHORTLIST]


def shortlisted(draft: WorkingDesign, name: str, catalogue: Catalogue) -> tuple[WorkingDesign, PartList]:
    """The list, and the draft with the balancer as the type of element that these parts are."""
    # A strut that is drawn far out of its stroke has no force to speak of, unless that does not rise.
    calm = draft.at({f"{name}.{key}": value for key, value in catalogue.reader.level.items()})
    requirement, settable = calm.requirement_of(name), catalogue.fill_range
    listed, guidelines, filled = listing(catalogue, requirement), catalogue.kind.guidelines, settable is not None
    usable = np.flatnonzero(listed.fits & (filled | (listed.capacity > 0)))
    if not len(usable):
        raise InfeasibleError(f"no part in the catalogue fits the room given for {name}, in a known material")
    sample = assess(catalogue.part(int(usable[0]), requirement), requirement)
    if settable is None:
        own = listed.fields["free_length"]
        shortest, longest = sample.figures.adjustment().get("free_length", (1.0, 0.0))
        settable = own * (shortest > 0), np.maximum(own, longest)
    with np.errstate(all="ignore"):
        misfits = _misfits(calm, name, catalogue, listed, settable)
    rows = _distinct(usable[np.argsort(misfits[usable])], listed, settable)
    fields = {field: column[rows] for field, column in listed.fields.items() if field != "friction"}
    low, high = settable[0][rows], settable[1][rows]

    def part(row: int, requirement: Requirement) -> Sized:
        force = getattr(requirement.fields, "force", None) if filled and high[row] > low[row] else None
        return assess(catalogue.part(int(rows[row]), requirement, force), requirement)

    if filled:
        steps = guidelines.steps(requirement.rules.stock).get("force")
        return draft, PartList(name, guidelines, fields, "force", low, high, part, steps, draft.frictions[name])
    capacity = draft.working_share(sample) * listed.capacity[rows]
    part_list = PartList(name, guidelines, fields, "free_length", low, high, part, capacity=capacity, sample=sample)
    return replace(draft, design=as_built(draft.design, [sample])), part_list
