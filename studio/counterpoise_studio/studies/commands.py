"""The Balance and Studies menus."""

from counterpoise_studio.document.commands import Command, has_input, late, opening, showing
from counterpoise_studio.studies.goals import GoalsStep

_balance_step = showing("Balance", "studies.balance:BalanceStep")
_measurements = showing("Measurement", "studies.measurements:MeasurementPanel")

COMMANDS = (
    Command(
        text="G&oals",
        run=lambda studio: studio.panel("Goals", lambda: GoalsStep(studio)),
        menu="Balance",
        tooltip="What is asked of the design: a lid's handle, limits, load cases",
        group="optimise",
    ),
    Command(
        text="&Balance",
        run=lambda studio: _balance_step(studio).start(),
        menu="Balance",
        tooltip="Find real parts for the balancers, and the best places for them",
        shortcut="Ctrl+B",
        icon="balance",
        group="optimise",
        enabled=has_input,
    ),
    Command(
        text="Balance se&ttings",
        run=_balance_step,
        menu="Balance",
        tooltip="What may change, what to suggest, and ideal parts",
        group="optimise",
    ),
    Command(
        text="Su&ggest a balancer",
        run=lambda studio: _balance_step(studio).start_suggesting(),
        menu="Balance",
        tooltip="Try springs, gas springs, torsion bars and counterweights on this mechanism",
        shortcut="Ctrl+G",
        icon="suggest",
        group="optimise",
        enabled=has_input,
    ),
    Command(
        text="T&olerances",
        run=showing("Tolerances", "studies.tolerances:TolerancePanel"),
        menu="Studies",
        tooltip="Will every build stay put? Scatter the rates, lengths and masses",
        icon="tolerance",
        group="methods",
    ),
    Command(
        text="&Fit torsion bars…",
        run=opening("studies.torsion_bars:TorsionBarDialog"),
        menu="Balance",
        tooltip="Prestressed bars with stops that follow the moment needed at a joint",
        icon="torsion",
        group="methods",
        enabled=has_input,
    ),
    Command(
        text="Design a &cam…",
        run=opening("studies.cam:CamDialog"),
        menu="Balance",
        tooltip="The profile with which an ordinary spring balances one input exactly",
        group="methods",
        enabled=has_input,
    ),
    Command(
        text="&Put it on a cable…",
        run=opening("studies.cable:CableDialog"),
        menu="Balance",
        tooltip="Move a spring behind pulleys, where its own length no longer spoils the balance",
        group="methods",
        enabled=has_input,
    ),
    Command(
        text="Setting against &payload…",
        run=opening("studies.setting_table:SettingTableDialog"),
        menu="Studies",
        tooltip="Where an adjuster must stand for each payload, as a table for a controller",
        group="methods",
        enabled=has_input,
    ),
    Command(
        text="Tw&ist stiffness",
        run=lambda studio: studio.panel("Twist", lambda: late("studies.twist:TwistPanel")(studio.document)),
        menu="Studies",
        tooltip="Whether a body on a ball joint springs back when it is twisted",
        group="methods",
        enabled=lambda studio: any(name.endswith(".twist") for name in studio.document.design.inputs),
    ),
    Command(
        text="&Measured against modelled…",
        run=lambda studio: _measurements(studio).show_plot(),
        menu="Studies",
        tooltip="Lay readings from a built balancer over the model",
        icon="measure",
        group="methods",
        enabled=has_input,
    ),
)
