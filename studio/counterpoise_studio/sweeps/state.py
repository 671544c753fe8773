"""What the sweep's panel and its plot share: the sweep in view, its run, and the point that is previewed."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from threading import Event

from PySide6.QtCore import QObject, Signal

from counterpoise.files.sweep_result import SweepResult
from counterpoise.model import schema
from counterpoise.model.design import Design
from counterpoise.model.errors import Cancelled, DesignError, Progress
from counterpoise.model.settings import with_numbers
from counterpoise.studies.sweep.plan import is_stale
from counterpoise.studies.sweep.run import sweep
from counterpoise_studio.document.document import Document
from counterpoise_studio.document.worker import Worker

Point = tuple[int, ...]


@dataclass
class _Run:
    """The thread leaves what it has finished in `kept`. A worker that is cancelled delivers nothing, hence `stop`."""

    stop: Event = field(default_factory=Event)
    kept: SweepResult | None = None

    def keep(self, result: SweepResult) -> None:
        self.kept = result


class SweepState(QObject):
    """A result carries the design that it came from, so an edit need not stop a run: it only makes the result stale."""

    changed = Signal()
    """The sweep in view, its results, their staleness or `running` may be new."""
    picked = Signal()
    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.worker = document, Worker(self)
        self.point: Point | None = None
        self._name = ""
        self._run = _Run()
        self._previewed: Design | None = None
        self.worker.progressed.connect(self._collect)
        self.worker.running_changed.connect(self.changed)
        self.worker.failed.connect(self._stopped_by)
        document.opened.connect(self.worker.cancel)
        document.edited.connect(self._forget_point)
        document.edited.connect(self.changed)
        document.sweeps_changed.connect(self.changed)
        document.changed.connect(self._follow_preview)

    @property
    def names(self) -> list[str]:
        """Results whose set-up was undone or renamed stay in the list until they are deleted."""
        return list(dict.fromkeys([*self.document.design.sweeps, *self.document.sweeps]))

    @property
    def name(self) -> str:
        """Empty if there is no sweep."""
        return self._name if self._name in self.names else next(iter([*self.document.sweeps, *self.names]), "")

    def choose(self, name: str) -> None:
        self.pick(None)
        self._name = name
        self.changed.emit()

    @property
    def result(self) -> SweepResult | None:
        results: Mapping[str, SweepResult] = self.document.sweeps
        return results.get(self.name)

    @property
    def stale(self) -> bool:
        return self.result is not None and is_stale(self.result, self.document.design)

    def delete(self) -> None:
        name, document = self.name, self.document
        self.pick(None)
        if name in document.design.sweeps:
            document.edit(schema.remove(document.design, ("sweeps", name)), "Delete sweep")
        if name in document.sweeps:
            document.set_sweeps({key: each for key, each in document.sweeps.items() if key != name})

    # Running

    def start(self, scheduler: str | None = None) -> None:
        """Resume results that are unfinished, and work out any others afresh."""
        document, name, earlier = self.document, self.name, self.result
        self.pick(None)
        if earlier is not None and name not in document.design.sweeps:
            document.edit(schema.put(document.design, ("sweeps", name), earlier.design.sweeps[name]), "Add sweep")
        design, previous = document.design, earlier if earlier is not None and not earlier.complete else None
        self._name, self._run = name, (run := _Run())

        def work(progress: Progress) -> None:
            def watch(share: float) -> None:
                progress(share)
                if run.stop.is_set():
                    raise Cancelled

            with suppress(Cancelled):
                sweep(design, name, previous=previous, scheduler=scheduler, progress=watch, keep=run.keep)

        self.worker.start(work, self._collect)

    def stop(self) -> None:
        self._run.stop.set()

    def _collect(self, _: object = None) -> None:
        result = self._run.kept
        if result is not None and result is not self.document.sweeps.get(result.name):
            if self.point is not None and self.result is not None and self.result.design is not result.design:
                self.pick(None)
            self.document.set_sweeps({**self.document.sweeps, result.name: result})

    def _stopped_by(self, error: Exception) -> None:
        self._collect()
        self.failed.emit(str(error))

    # The chosen point

    def _design_at(self, point: Point) -> Design:
        assert self.result is not None
        return with_numbers(self.document.design, self.result.settings_at(point))

    def pick(self, point: Point | None) -> None:
        """Preview a point, or with None go back to the design."""
        ours, self._previewed = self._previewed is not None, None
        self.point, problem = point, ""
        try:
            if point is not None:
                self.document.preview(self._design_at(point))
                self._previewed = self.document.displayed
        except DesignError as error:
            explained = point is not None and self.result is not None and self.result.reason_at(point)
            problem = "" if explained else f"This point cannot be shown: {error}"
        if ours and self._previewed is None:
            self.document.preview(None)
        self.picked.emit()
        self.failed.emit(problem)

    @property
    def previewing(self) -> bool:
        return self._previewed is not None

    @property
    def can_apply(self) -> bool:
        """Not where an optimisation has no answer: the design would keep another point's setting."""
        point, result = self.point, self.result
        if point is None or result is None or not self.previewing:
            return False
        return not (result.parameters and result.reason_at(point))

    def apply(self) -> None:
        if self.point is not None and self.can_apply:
            self.document.edit(self._design_at(self.point), "Apply sweep point")

    def _follow_preview(self) -> None:
        """Another preview may have taken the place of ours."""
        displayed = self.document.displayed
        if self._previewed is not None and not (
            self.document.previewing and replace(displayed, view=self._previewed.view) == self._previewed
        ):
            self._forget_point()

    def _forget_point(self) -> None:
        if self.point is not None:
            self.point = self._previewed = None
            self.picked.emit()
