"""The thread that does all the talking to one daemon.

Python runs signal handlers and raises KeyboardInterrupt only in the main thread. A job that runs here is therefore
never interrupted halfway, and a handler can draw while the call that it interrupted is still waiting.
"""

from __future__ import annotations

import _thread
import select
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from types import BuiltinFunctionType

from ._errors import Error
from ._own_socket import OwnSocket, this_thread, wait

Callback = Callable[[], object]

_LONGEST_SLEEP = 1.0
"""If the script closes all of its descriptors, nothing can wake the thread, so it has to look for itself."""


class Job:
    """One call of a function. It uses plain locks, because Ctrl-C can leave the lock inside a Future held."""

    def __init__(self, function: Callback, new_lock: Callable[[], threading.Lock]) -> None:
        self._error: BaseException | None = None
        self._function: Callback | None = function
        self._claimed = new_lock()
        self._unfinished = new_lock()
        self._unfinished.acquire()

    def run(self) -> None:
        if not self.claim() or self._function is None:
            return
        try:
            self._function()
        except Error as error:
            # The message says it all, and the worker's calls would only bury the script's own line.
            self.finish(error.with_traceback(None))
        except BaseException as error:
            self.finish(error)
        else:
            self.finish(None)

    def claim(self) -> bool:
        """Only the first caller gets True. It may run the job, fail it, or cancel it by doing nothing."""
        return self._claimed.acquire(blocking=False)

    def finish(self, error: BaseException | None) -> None:
        self._error = error
        # The function may refer to an object whose finalizer should run in the caller's thread.
        self._function = None
        self._unfinished.release()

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
    """Runs jobs in order. Its thread starts with the first job, and ends when there is no socket left to read.

    An exception outside of a job calls `on_failure`, and is raised to the caller of the next job.
    """

    def __init__(self, on_failure: Callback) -> None:
        self.readers: dict[OwnSocket, Callback] = {}
        """What to call when a socket is readable, or no longer ours. Only jobs may change this."""
        self.timers: dict[Callback, float] = {}
        """What to call once, at a time of `time.monotonic`. Only jobs may change this."""
        # eventlet or gevent may replace these later, and theirs work only with their own threads.
        self._new_lock = threading.Lock
        self._start_thread = _thread.start_new_thread
        self._get_thread_id = threading.get_ident
        self._new_poll = getattr(select, "poll", None)
        self._is_green = not isinstance(self._start_thread, BuiltinFunctionType)
        self._jobs: deque[Job] = deque()
        self._running = self._new_lock()
        self._thread_id: int | None = None
        self._wakeup: tuple[OwnSocket, OwnSocket] | None = None
        """The reading and the writing end. They exist only while the thread runs."""
        self._on_failure = on_failure
        self._failure: BaseException | None = None

    @property
    def is_running(self) -> bool:
        return self._running.locked()

    @property
    def can_wake_callers(self) -> bool:
        """Whether the thread runs, and is of the same kind as the script's threads."""
        return self.is_running and self._new_lock is threading.Lock

    def submit(self, function: Callback) -> Job | None:
        """Returns the job to wait for, or None in the worker's own thread, where a `__del__` method can run."""
        job = Job(function, self._new_lock)
        if sys.is_finalizing():
            # Python has stopped every other thread.
            job.run()
            return job
        self._jobs.append(job)
        if self._thread_id == self._get_thread_id():
            return None
        if self.is_running:
            self._wake()
        else:
            self._start()
        return job

    def stop_after_fork(self) -> None:
        """Drops the parent's work, and the child's copies of its sockets."""
        # A green thread lives on in the child, and its library may crash if a socket closes while it waits. That
        # thread ends by itself, and the sockets go with it.
        if not self._is_green:
            for socket in (*self.readers, *(self._wakeup or ())):
                socket.close()
        self._wakeup = None
        self._jobs.clear()
        self.readers.clear()
        self.timers.clear()

    def _wake(self) -> None:
        if wakeup := self._wakeup:
            # The socket may be full, or closed by the script. The thread finds the job in either case.
            with suppress(OSError):
                wakeup[1].write(b"\0", 0)

    def _start(self) -> None:
        try:
            # A threading.Thread would hang the scripts that join all of threading.enumerate().
            self._start_thread(self._run_thread, ())
        except RuntimeError:
            # Python 3.12 starts no thread in an atexit handler.
            self._run(stays=False)

    def _run_thread(self) -> None:
        if not self._is_green:
            this_thread.poll = self._new_poll
            # Signals must reach the program's own threads. A green thread would share its signal mask with them.
            signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        self._run(stays=True)

    def _run(self, *, stays: bool) -> None:
        # The jobs are checked again after the release, so one that arrives just before it is not left behind.
        while self._jobs and self._running.acquire(blocking=False):
            try:
                self._thread_id = self._get_thread_id()
                self._pass_failure_on()
                while self._jobs or (stays and self.readers):
                    self._turn()
            except BaseException as error:
                self._failure = error
                self._on_failure()
            finally:
                # This closes the sockets, but not under another thread that is still writing to one.
                self._wakeup = None
                self._thread_id = None
                self._running.release()

    def _pass_failure_on(self) -> None:
        while self._failure and self._jobs:
            job = self._jobs.popleft()
            if job.claim():
                job.finish(self._failure)
                self._failure = None

    def _turn(self) -> None:
        for socket in self._wait_for_sockets():
            if read := self.readers.get(socket):
                read()
        if self._jobs:
            self._jobs.popleft().run()
        for callback, due in self.timers.copy().items():
            if due <= time.monotonic():
                self.timers.pop(callback, None)
                callback()

    def _wait_for_sockets(self) -> list[OwnSocket]:
        """Also returns when a job arrives or a timer is due."""
        if taken := [socket for socket in self.readers if not socket.is_ours()]:
            return taken
        if not (self._wakeup and all(end.is_ours() for end in self._wakeup)):
            self._wakeup = OwnSocket.pair()
        ready = wait([self._wakeup[0], *self.readers], self._time_to_sleep())
        if self._wakeup and self._wakeup[0] in ready:
            with suppress(OSError):
                self._wakeup[0].read(0)
        return ready

    def _time_to_sleep(self) -> float:
        if self._jobs:
            return 0
        now = time.monotonic()
        return max(min([now + _LONGEST_SLEEP, *self.timers.values()]) - now, 0)
