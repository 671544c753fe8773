"""Where a user's own settings, stock sizes and autosaves are kept."""

import os
from pathlib import Path


def home() -> Path:
    """`COUNTERPOISE_HOME` moves it to another folder."""
    from platformdirs import user_data_path

    return Path(os.environ.get("COUNTERPOISE_HOME") or user_data_path("Counterpoise", appauthor=False))
