"""The menu of the right button: those of the window's own actions that apply."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

_ON_ITEMS = (
    ("Rename", "Join points", "Split pivot", "Swap load and balancer", "Replace formulas with numbers"),
    ("Cut", "Copy", "Duplicate", "Mirror"),
    ("Delete",),
)
_IN_THE_OPEN = (("Paste", "Select all"), ("Pivot", "Link", "Mass", "Spring"), ("Zoom to fit", "Dimensions", "Grid"))


def show_menu(canvas: QWidget, at: QPoint, on_items: bool) -> None:
    menu, actions = QMenu(canvas), {action.iconText(): action for action in canvas.window().actions()}
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for group in _ON_ITEMS if on_items else _IN_THE_OPEN:
        menu.addActions([actions[name] for name in group if name in actions and actions[name].isEnabled()])
        menu.addSeparator()
    menu.popup(canvas.mapToGlobal(at))
