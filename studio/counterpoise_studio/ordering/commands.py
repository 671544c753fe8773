"""The Order menu."""

from counterpoise_studio.document.commands import Command, Studio, late, opening, showing

_order_step = showing("Order", "ordering.panel:OrderStep")


def _export_order(studio: Studio) -> None:
    from counterpoise_studio.ordering.exports import export_order

    export_order(studio, refused=lambda: _order_step(studio).go_to_refusal())  # The ways out are there.


def _preview(studio: Studio) -> None:
    from counterpoise_studio.ordering.preview import SheetPreview

    dialog = studio.window.findChild(SheetPreview) or SheetPreview(studio)
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()


def _has_balancers(studio: Studio) -> bool:
    return bool(studio.document.design.balancers)


COMMANDS = (
    Command(
        text="&Parts",
        run=_order_step,
        menu="Order",
        tooltip="The springs, bars and weights to order, and what is asked of them",
        shortcut="Ctrl+R",
        icon="order",
        group="parts",
    ),
    Command(
        text="Choose from a &catalogue…",
        run=lambda studio: _order_step(studio).import_catalogue(),
        menu="Order",
        tooltip="Balance with the best part of a supplier's list",
        icon="catalogue",
        group="parts",
        enabled=_has_balancers,
    ),
    Command(
        text="Your own &materials and sizes…",
        run=opening("ordering.own_stock:OwnStockDialog"),
        menu="Order",
        tooltip="Add to the materials and stock sizes from which parts are sized",
        group="parts",
    ),
    Command(
        text="Pre&view order sheet",
        run=_preview,
        menu="Order",
        tooltip="See the order sheet or the design report, and set the title block, paper and units",
        shortcut="Ctrl+P",
        group="sheets",
    ),
    Command(
        text="&Export order sheet…",
        run=_export_order,
        menu="Order",
        tooltip="As PDF, XLSX or CSV",
        shortcut="Ctrl+E",
        icon="export",
        group="sheets",
    ),
    Command(
        text="Export design &report…",
        run=late("ordering.exports:export_report"),
        menu="Order",
        tooltip="The drawing, plots, pin loads and assumptions, as PDF",
        group="sheets",
    ),
    Command(
        text="Export &DXF…",
        run=late("ordering.exports:export_dxf"),
        menu="Order",
        tooltip="The mechanism and each link's hole pattern, at full size",
        group="sheets",
    ),
)
