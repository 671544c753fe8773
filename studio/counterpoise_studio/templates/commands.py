"""The two ways to start from something other than a sketch."""

from counterpoise_studio.document.commands import Command, opening

COMMANDS = (
    Command(
        text="New from &template…",
        run=opening("templates.gallery:Gallery"),
        menu="File",
        tooltip="Start from a lid, a bed, a boom, a door or a published balancer, with your own masses and lengths",
        shortcut="Ctrl+Shift+N",
        icon="template",
        toolbar=True,
        group="open",
    ),
    Command(
        text="&Hinge from positions…",
        run=opening("templates.hinge:HingeDialog"),
        menu="Draw",
        tooltip="Place a lid shut and open, and get the pivot or the four-bar that carries it there",
        group="hinge",
    ),
)
