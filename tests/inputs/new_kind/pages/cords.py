"""The page of the invented rubber cord."""

from counterpoise.sheets import drafting
from counterpoise.sheets.items import Page, Row
from counterpoise.sheets.pages.rows import bound, span_rows


def page(v, system):
    return Page(
        title=v.title,
        summary="Round, with a loop at each end",
        drawing=[drafting.slab(50, 460, 8)],
        binding=[bound(v, "rate", "Rate", v.rate, "rate", system)],
        dimensions=[Row("Cord diameter", v.diameter, "length")],
        fitting=span_rows(v),
        safety=["Keep it out of the sun."],
    )
