"""The manual, shown from the Markdown pages that ship with the program."""

from importlib import resources
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QTextBrowser, QWidget


def show_manual(window: QWidget, page: str) -> None:
    browser = QTextBrowser(window)
    browser.setWindowFlag(Qt.WindowType.Window)
    browser.setSource(QUrl.fromLocalFile(Path(str(resources.files("counterpoise.docs"))) / page))
    browser.show()
