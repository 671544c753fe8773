"""The canvas's actions."""

from counterpoise_studio.commands import Command

COMMANDS = (Command(text="Zoom to &fit", run=lambda studio: studio.canvas.fit(), menu="View", shortcut="Ctrl+0"),)
