"""The Order menu."""

from counterpoise_studio.commands import Command, Studio


def _export_order(studio: Studio) -> None:
    from counterpoise.parts.order import size_parts
    from counterpoise.sheets.order import require_complete, write_order

    order = size_parts(studio.document.design)
    require_complete(order)
    filters = "PDF (*.pdf);;Excel workbook (*.xlsx);;CSV (*.csv)"
    if path := studio.ask_save_path("Export order sheet", filters, f"{order.design.name or 'Balancer'} order.pdf"):
        write_order(order, path)
        studio.say(f"Wrote {path}")


COMMANDS = (Command(text="&Export order sheet…", run=_export_order, menu="Order", shortcut="Ctrl+E", icon="export"),)
