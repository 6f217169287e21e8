"""The thread that does all the talking to one daemon.

Python runs signal handlers and raises KeyboardInterrupt only in the main thread. A job that runs here is therefore
never interrupted halfway, and a handler can draw while the call that it interrupted is still waiting.
"""

from __future__ import annotations

import _thread
import os
import select
import signal
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import suppress

Callback = Callable[[], None]


class Job:
    """One call of a function. It uses plain locks, because Ctrl-C can leave the lock inside a Future held."""

    def __init__(self, function: Callback) -> None:
        self._error: BaseException | None = None
        self._function: Callback | None = function
        self._claimed = threading.Lock()
        self._unfinished = threading.Lock()
        self._unfinished.acquire()

    def run(self) -> None:
        if not self._claimed.acquire(blocking=False) or self._function is None:
            return
        try:
            self._function()
        except BaseException as error:
            self._error = error
        # The function may refer to an object whose finalizer should run in the caller's thread.
        self._function = None
        self._unfinished.release()

    def cancel(self) -> bool:
        """Returns False if the job has already started."""
        return self._claimed.acquire(blocking=False)

    def wait(self, timeout: float = -1) -> bool:
        """Returns whether the job has finished."""
        return self._unfinished.acquire(timeout=timeout)

    def raise_if_failed(self) -> None:
        try:
            if self._error:
                raise self._error
        finally:
            # The traceback refers to this job, and the cycle would keep the caller's variables alive.
            self._error = None


class Worker:
    """Runs jobs in order. Its thread starts with the first job, and ends when there is no socket left to read."""

    def __init__(self) -> None:
        self.readers: dict[int, Callback] = {}
        """What to call when a file descriptor is readable. Only jobs may change this."""
        self.timers: dict[Callback, float] = {}
        """What to call once, at a time of `time.monotonic`. Only jobs may change this."""
        self._jobs: deque[Job] = deque()
        self._running = threading.Lock()
        self._thread_id: int | None = None
        self._wakeup_reader, self._wakeup_writer = os.pipe()
        os.set_blocking(self._wakeup_writer, False)
        for descriptor in (self._wakeup_reader, self._wakeup_writer):
            weakref.finalize(self, os.close, descriptor).atexit = False

    @property
    def is_running(self) -> bool:
        return self._running.locked()

    def submit(self, function: Callback) -> Job | None:
        """Returns the job to wait for, or None in the worker's own thread, where a `__del__` method can run."""
        job = Job(function)
        if sys.is_finalizing():
            # Python has stopped every other thread.
            job.run()
            return job
        self._jobs.append(job)
        if self._thread_id == threading.get_ident():
            return None
        if self.is_running:
            with suppress(BlockingIOError):
                os.write(self._wakeup_writer, b"\0")
        else:
            self._start()
        return job

    def _start(self) -> None:
        try:
            # A threading.Thread would hang the scripts that join all of threading.enumerate().
            _thread.start_new_thread(self._run_thread, ())
        except RuntimeError:
            # Python 3.12 starts no thread in an atexit handler.
            self._run(stays=False)

    def _run_thread(self) -> None:
        # Signals must reach the program's own threads. Under gevent, this is the main thread.
        if threading.get_native_id() != os.getpid():
            signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        self._run(stays=True)

    def _run(self, *, stays: bool) -> None:
        # The jobs are checked again after the release, so one that arrives just before it is not left behind.
        while self._jobs and self._running.acquire(blocking=False):
            try:
                self._thread_id = threading.get_ident()
                while self._jobs or (stays and self.readers):
                    self._turn()
            finally:
                self._thread_id = None
                self._running.release()

    def _turn(self) -> None:
        poll = select.poll()
        for descriptor in (self._wakeup_reader, *self.readers):
            poll.register(descriptor, select.POLLIN)
        for descriptor, _ in poll.poll(self._milliseconds_to_wait()):
            if descriptor == self._wakeup_reader:
                os.read(descriptor, 4096)
            else:
                self.readers[descriptor]()
        if self._jobs:
            self._jobs.popleft().run()
        for callback in [callback for callback, due in self.timers.items() if due <= time.monotonic()]:
            del self.timers[callback]
            callback()

    def _milliseconds_to_wait(self) -> float | None:
        if self._jobs:
            return 0
        if not self.timers:
            return None
        return max(min(self.timers.values()) - time.monotonic(), 0) * 1000
