"""Asking for a supplier's catalogue, after saying what it must hold."""

from functools import partial

from counterpoise.parts.catalogue import Catalogue, catalogue_of, columns_for
from counterpoise.parts.requirements import Requirement
from counterpoise_studio.document.commands import Studio
from counterpoise_studio.widgets import prompts
from counterpoise_studio.widgets.table_preview import TABLE_FILTERS, confirm_table

_GO_ON = "Choose the file…"


def _explanation(requirement: Requirement) -> str:
    columns = columns_for(requirement)
    needed, further = (
        ", ".join(each.label.lower() for each in columns if each.required == must) for must in (True, False)
    )
    return (
        f"A catalogue is a supplier's list as a CSV or Excel file: one part a row, under headings with their units.\n\n"
        f"For {requirement.label} it needs: {needed}.\nIt may also give: {further}.\n\n"
        "You will see how its columns were understood, and can correct that. "
        "The design is then balanced with the part that suits it best."
    )


def ask_for_catalogue(studio: Studio, requirement: Requirement) -> Catalogue | None:
    if prompts.choose(studio.window, _explanation(requirement), [_GO_ON]) != _GO_ON:
        return None
    path = studio.ask_open_path("Import a supplier's catalogue", TABLE_FILTERS)
    check = partial(catalogue_of, requirement=requirement)
    title = f"Catalogue for {requirement.label}"
    system = studio.document.units
    imported = path and confirm_table(
        studio.window, path, columns_for(requirement), title=title, system=system, check=check
    )
    return catalogue_of(imported, requirement) if imported else None
