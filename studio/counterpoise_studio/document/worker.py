"""Long work off the GUI thread. The thread never touches Qt: a timer collects what it leaves behind."""

import gc
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, QTimer, Signal, SignalInstance

from counterpoise.model.errors import Cancelled, DesignError, InfeasibleError, Progress

T = TypeVar("T")
# Each time the window gives up Python's lock, as often as every call into Qt, it waits this long to get it back from a
# busy thread. Python's own 5 ms would make one repaint last for seconds.
_SWITCH_SECONDS = 0.0002
AFTER_THIS_EVENT = 0.001
"""Any delay leaves the start to the timer."""


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    due: float | None
    """When it is to begin, by the monotonic clock; None once it has."""
    share: float = 0.0
    result: Any = None
    error: Exception | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)

    def report(self, share: float) -> None:
        if self.cancelled.is_set():
            raise Cancelled
        self.share = share

    def run(self) -> None:
        try:
            self.result = self.work(self.report)
        except Exception as error:
            self.error = error
        finally:
            self.ended.set()


# A job stays here until its thread is gone, so that what it refers to is let go on the GUI thread.
_running: dict[_Job, threading.Thread] = {}


@cache
def _tidier() -> QTimer:
    timer = QTimer(QCoreApplication.instance(), interval=100)
    timer.timeout.connect(tidy)
    return timer


def tidy() -> None:
    """Collect garbage here: in the running studio always, and for a script while any job runs.

    Python collects wherever it happens to allocate. A Qt object that is destroyed off the GUI thread can crash, and
    one that is destroyed within another's destructor can deadlock.
    """
    for job in [job for job, thread in _running.items() if not thread.is_alive()]:
        del _running[job]
    if not _running and Worker.patience is None:
        _tidier().stop()
        gc.enable()
    elif due := [
        age for age, (count, most) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True)) if count > most
    ]:
        gc.collect(due[-1])


def _begin_if_due(job: _Job) -> None:
    if job.due is not None and time.monotonic() >= job.due:
        job.due = None
        sys.setswitchinterval(_SWITCH_SECONDS)
        gc.disable()
        if not _tidier().isActive():
            _tidier().start()
        _running[job] = threading.Thread(target=job.run, name="counterpoise-worker", daemon=True)
        _running[job].start()


def _cancel(jobs: list[_Job]) -> None:
    for job in jobs:
        job.cancelled.set()


class Worker(QObject):
    """Runs one job at a time; a newer one supersedes the older.

    Given a document's `edited` signal, that cancels the job, so no result lands on another design.
    """

    patience: ClassVar[float | None] = None
    """The seconds that `wait` waits. Scripts wait for good; the running studio sets a limit."""

    progressed = Signal(float)
    running_changed = Signal(bool)
    failed = Signal(object)
    """A `DesignError`, an `InfeasibleError` or an `OSError`. Any other exception is raised again on the GUI thread."""
    outdated = Signal()
    """The design changed, and the job was dropped for that reason."""

    def __init__(self, parent: QObject, edited: SignalInstance | None = None) -> None:
        super().__init__(parent)
        jobs: list[_Job] = []
        self._jobs = jobs
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self._collect)
        self.destroyed.connect(lambda: _cancel(jobs))
        if edited is not None:
            edited.connect(self._outdate)

    @property
    def running(self) -> bool:
        return bool(self._jobs)

    def start(self, work: Callable[[Progress], T], done: Callable[[T], object], delay: float = 0.0) -> None:
        """Call `work(progress)` on another thread, then `done(result)` on this one.

        A job that is superseded within its `delay`, in seconds, never begins.
        """
        _cancel(self._jobs)
        job = _Job(work, done, time.monotonic() + delay)
        self._jobs[:] = [job]
        _begin_if_due(job)
        self._timer.start()
        self.running_changed.emit(True)

    def wait(self) -> None:
        """Deliver the result now if it comes quickly, and else later as usual."""
        if self._jobs and self._jobs[0].ended.wait(self.patience):
            self._collect()

    def start_slow(
        self, work: Callable[[Progress], T], done: Callable[[T], object], delay: float = AFTER_THIS_EVENT
    ) -> None:
        """For work that is never quick. It begins when the present event is over; only a script waits for it."""
        self.start(work, done, 0.0 if self.patience is None else delay)
        if self.patience is None:
            self.wait()

    def cancel(self) -> None:
        """Returns at once. The work stops at its next report of progress, and nothing is delivered."""
        if self._jobs:
            self._jobs.pop().cancelled.set()
            self._timer.stop()
            self.running_changed.emit(False)

    def _outdate(self) -> None:
        if self._jobs:
            self.cancel()
            self.outdated.emit()

    def _collect(self) -> None:
        job = self._jobs[0]
        _begin_if_due(job)
        if not job.ended.is_set():
            self.progressed.emit(job.share)
            return
        self.cancel()
        if job.error is None:
            job.done(job.result)
        elif isinstance(job.error, DesignError | InfeasibleError | OSError):
            self.failed.emit(job.error)
        elif not isinstance(job.error, Cancelled):
            raise job.error


def deferred(parent: QObject, action: Callable[[], object]) -> Callable[[], None]:
    """Asks for an action, which is done once when the present event is over. For a script it is done at once."""
    timer = QTimer(parent, singleShot=True)
    timer.timeout.connect(action)

    def ask() -> None:
        if Worker.patience is None:
            action()
        else:
            timer.start()

    return ask


def stop_all(seconds: float = 5.0) -> bool:
    """Cancel every job and wait for it; False if one is still at work after `seconds`."""
    deadline = time.monotonic() + seconds
    _cancel(list(_running))
    for thread in _running.values():
        thread.join(max(deadline - time.monotonic(), 0.0))
    tidy()
    return not _running
