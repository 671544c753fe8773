"""The Balance menu."""

from typing import TYPE_CHECKING

from counterpoise_studio.commands import Command, Studio

if TYPE_CHECKING:
    from counterpoise_studio.studies.balance import BalancePanel


def _balance_panel(studio: Studio) -> "BalancePanel":
    from counterpoise_studio.studies.balance import BalancePanel

    return studio.dock("Balance", lambda: BalancePanel(studio))


def _moves(studio: Studio) -> bool:
    return bool(studio.document.design.inputs)


COMMANDS = (
    Command(
        text="&Balance",
        run=lambda studio: _balance_panel(studio).start(),
        menu="Balance",
        tooltip="Find the best values for everything that is ticked to vary",
        shortcut="Ctrl+B",
        icon="balance",
        toolbar="labelled",
        group="optimise",
        enabled=_moves,
    ),
    Command(
        text="Balance se&ttings…",
        run=_balance_panel,
        menu="Balance",
        tooltip="The objective, what may vary, conditions and load cases",
        group="optimise",
    ),
)
