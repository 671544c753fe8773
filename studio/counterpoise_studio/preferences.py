"""What the studio remembers between runs, and where. `COUNTERPOISE_HOME` moves all of it to another folder."""

import os
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QSettings

_MOST_RECENT = 10


def home() -> Path:
    return Path(os.environ.get("COUNTERPOISE_HOME") or user_data_path("Counterpoise", appauthor=False))


def stored() -> QSettings:
    return QSettings(str(home() / "studio.ini"), QSettings.Format.IniFormat)


def text(key: str, default: str = "") -> str:
    value = stored().value(key)
    return value if isinstance(value, str) else default


def recent_files() -> list[Path]:
    return [Path(line) for line in text("recent").split("\n") if line]


def remember_file(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)]
    stored().setValue("recent", "\n".join(map(str, paths[:_MOST_RECENT])))


def forget_file(path: Path) -> None:
    stored().setValue("recent", "\n".join(str(other) for other in recent_files() if other != path))
