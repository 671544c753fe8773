"""Copies of unsaved work, which outlive a crash and are offered at the next start.

Each running studio holds the lock NAME.lock. NAME.json has its design and where that belongs; NAME.h5 has results that
no other file holds. A copy whose lock is free was left by a studio that did not close.
"""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from counterpoise.files.atomic import replacing
from counterpoise.files.design_text import from_toml, to_toml
from counterpoise.files.project import Project, save_project, stored_results
from counterpoise.files.sweep_result import SweepResult
from counterpoise.model.errors import DesignError
from counterpoise_studio import preferences
from counterpoise_studio.filing import Filing

DELAY_MS = 3000


def _lock(copy: Path) -> QLockFile | None:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the death of its owner frees a lock, however old it is.
    return lock if lock.tryLock(0) else None


def _remove(copy: Path) -> None:
    for suffix in (".json", ".h5"):
        with suppress(OSError):
            copy.with_suffix(suffix).unlink()


def _results(*places: Path | None) -> dict[str, SweepResult]:
    """Read into memory, because the copy that holds them is about to go. A later place wins."""
    results: dict[str, SweepResult] = {}
    for place in filter(None, places):
        with suppress(DesignError):
            results |= {name: SweepResult.of(name, r.design, r.arrays) for name, r in stored_results(place).items()}
    return results


class Autosave(QObject):
    def __init__(self, filing: Filing) -> None:
        super().__init__(filing)
        self._filing, self._document, self._notices = filing, filing.document, filing.notices
        self._copy = preferences.home() / "recovery" / f"{os.urandom(8).hex()}.json"
        self._lock: QLockFile | None = None
        self._failed = self._stopped = False
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.write)
        self._document.state_changed.connect(self._follow)
        self._document.opened.connect(self._clear)

    def _follow(self) -> None:
        if not self._document.modified:
            self._clear()
        elif not self._timer.isActive():
            self._timer.start()

    def _clear(self) -> None:
        self._timer.stop()
        if self._lock is not None:
            _remove(self._copy)

    def write(self) -> bool:
        """Whether the open design is now safe on disk."""
        document = self._document
        if self._stopped or not document.modified:
            return True
        try:
            self._copy.parent.mkdir(parents=True, exist_ok=True)
            self._lock = self._lock or _lock(self._copy)
            record = {"title": self._filing.title, "path": str(document.path or ""), "seen": self._filing.seen}
            with replacing(self._copy) as temporary:
                temporary.write_text(json.dumps(record | {"design": to_toml(document.design)}), encoding="utf-8")
            if any(not any(map(Path.exists, result.places)) for result in document.sweeps.values()):
                save_project(Project(document.design, document.sweeps), self._copy.with_suffix(".h5"))
        except (DesignError, OSError) as error:
            if not self._failed:
                self._notices.post("autosave", f"Autosave does not work, so save often. {error}", wrong=True)
            self._failed = True
            return False
        return True

    def stop(self) -> None:
        """The user has saved or given up the changes."""
        self._clear()
        self._stopped = True
        if self._lock is not None:
            self._lock.unlock()

    def _abandoned(self) -> Iterator[tuple[Path, dict[str, str]]]:
        for copy in self._copy.parent.glob("[!.]*.json"):
            if copy != self._copy and (lock := _lock(copy)):
                lock.unlock()
                with suppress(OSError, ValueError, TypeError):
                    record = {key: str(value or "") for key, value in dict(json.loads(copy.read_bytes())).items()}
                    when = f"{datetime.fromtimestamp(copy.stat().st_mtime):%Y-%m-%d %H:%M}"
                    yield copy, dict.fromkeys(("title", "path", "seen", "design"), "") | record | {"when": when}

    def offer(self) -> bool:
        """Offer the newest work that was left behind; False if there is none."""
        found = sorted(self._abandoned(), key=lambda each: each[1]["when"])
        if found:
            copy, record = found[-1]
            message = f"Counterpoise did not close. Unsaved work on {record['title']} from {record['when']} was kept."
            answers = {"Recover": partial(self._recover, copy, record), "Discard": partial(self._discard, copy)}
            self._notices.post("recovery", message, answers)
        return bool(found)

    def _discard(self, copy: Path) -> None:
        _remove(copy)
        self.offer()

    def _recover(self, copy: Path, record: dict[str, str]) -> None:
        try:
            design = from_toml(record["design"])
        except DesignError as error:
            raise DesignError(f"{copy} cannot be recovered: {error}") from None
        if not self._filing.may_discard():
            self.offer()
            return
        path = Path(record["path"]) if record["path"] else None
        results = _results(path, copy.with_suffix(".h5"))
        self._document.open(design, path, {name: each for name, each in results.items() if name in design.sweeps})
        self._filing.seen = record["seen"] or None
        self._document.mark_unsaved()
        if self.write():
            self._discard(copy)
