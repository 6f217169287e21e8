"""The thread that does all the talking to one daemon.

Python runs signal handlers and raises KeyboardInterrupt only in the main thread. A job that runs here is therefore
never interrupted halfway, and a handler can draw while the call that it interrupted is still waiting.
"""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` is slow to import.
import _thread
import select
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import BuiltinFunctionType

from ._channel import SLICES
from ._own_socket import OwnSocket, Watch, this_thread

Callback = Callable[[], object]

_LONGEST_SLEEP = 1.0
"""If the script closes all of its descriptors, nothing can wake the thread, so it has to look for itself."""
_POLL_INTERVAL = 0.05


class Job:
    """One call of a function. It uses plain locks, because Ctrl-C can leave the lock inside a Future held."""

    def __init__(self, function: Callback, new_lock: Callable[[], _thread.LockType]) -> None:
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
        except BaseException as error:
            self.finish(error)
        else:
            self.finish(None)

    def claim(self) -> bool:
        """Only the first caller gets True. It may run the job, fail it, or cancel it by doing nothing."""
        return self._claimed.acquire(False)

    def finish(self, error: BaseException | None) -> None:
        self._error = error
        # The function may refer to an object whose finalizer should run in the caller's thread.
        self._function = None
        self._unfinished.release()

    def wait(self, timeout: float = -1) -> bool:
        """Returns whether the job has finished."""
        return self._unfinished.acquire(True, timeout)

    def raise_if_failed(self) -> None:
        try:
            if self._error:
                raise self._error
        finally:
            # The traceback refers to this job, and the cycle would keep the caller's variables alive.
            self._error = None


class Worker:
    """Runs jobs in order. Its thread starts with the first job, and ends when there is nothing left to wait for.

    An exception outside of a job ends the waits for events, and is raised to the caller of the next job.
    """

    def __init__(self) -> None:
        self.readers: dict[OwnSocket, Callback] = {}
        """What to call when a socket is readable, or no longer ours. Only jobs may change this."""
        self.timers: dict[Callback, float] = {}
        """What to call once, at a time of `time.monotonic`. Only jobs may change this."""
        self.answers = 0
        """How often the daemon has answered a job."""
        # eventlet or gevent may replace these later, and theirs work only with their own threads.
        self._new_lock = _thread.allocate_lock
        self._start_thread = _thread.start_new_thread
        self._get_thread_id = _thread.get_ident
        self._new_poll = getattr(select, "poll", None)
        self._is_green = not isinstance(self._start_thread, BuiltinFunctionType)
        self._jobs: deque[Job] = deque()
        self._running = self._new_lock()
        self._thread_id: int | None = None
        self._wakeup: tuple[OwnSocket, OwnSocket] | None = None
        """The reading and the writing end. They exist only while the thread runs."""
        self._waiters: set[_thread.LockType] = set()
        self._failure: BaseException | None = None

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
        if not self._running.locked():
            self._start()
        elif wakeup := self._wakeup:
            try:  # noqa: SIM105
                wakeup[1].write(b"\0")
            except OSError:
                # The socket may be full, or closed by the script. The thread finds the job in either case.
                pass
        return job

    def wait_for_job(self, job: Job, timeout: float) -> bool:
        """Returns False if the daemon is silent for `timeout`. It may take longer to answer other threads first."""
        silences = 0
        while silences < SLICES:
            answers = self.answers
            if job.wait(timeout / SLICES):
                return True
            silences = silences + 1 if self.answers == answers else 0
        return False

    @contextmanager
    def waiter(self) -> Iterator[Callable[[float], None]]:
        """Gives a function that sleeps for up to so many seconds. Each `wake_waiters` in the block ends one sleep.

        It uses a plain lock. A Condition is not safe in a signal handler, and before Python 3.13 a slow handler can
        make SimpleQueue miss its timeout.
        """
        wakeup = _thread.allocate_lock()
        wakeup.acquire()

        def sleep(seconds: float) -> None:
            # The thread can wake only threads of its own kind.
            if self._running.locked() and self._new_lock is _thread.allocate_lock:
                wakeup.acquire(timeout=min(seconds, 3600))
            else:
                time.sleep(min(seconds, _POLL_INTERVAL))

        try:
            self._waiters.add(wakeup)
            yield sleep
        finally:
            self._waiters.discard(wakeup)

    def wake_waiters(self) -> None:
        """Makes each thread that waits for an event look again."""
        for wakeup in self._waiters.copy():
            # It may have been released already.
            with suppress(RuntimeError):
                wakeup.release()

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
            _signal.pthread_sigmask(_signal.SIG_BLOCK, _signal.valid_signals())
        self._run(stays=True)

    def _run(self, *, stays: bool) -> None:
        # The jobs are checked again after the release, so one that arrives just before it is not left behind.
        while self._jobs and self._running.acquire(blocking=False):
            try:
                self._thread_id = self._get_thread_id()
                self._pass_failure_on()
                self._serve(stays)
            except BaseException as error:
                self._failure = error
                self.wake_waiters()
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

    def _serve(self, stays: bool) -> None:
        watch = Watch([])
        while self._jobs or (stays and (self.readers or self.timers)):
            wakeup = self._wakeup = self._wakeup or OwnSocket.pair()
            if (sockets := [*self.readers, wakeup[0]]) != watch.sockets:
                watch = Watch(sockets)
            sleep = 0 if self._jobs else _LONGEST_SLEEP
            if self.timers:
                sleep = max(min(sleep, min(self.timers.values()) - time.monotonic()), 0)
            for socket in watch.wait(sleep) or [socket for socket in sockets if not socket.is_ours()]:
                if socket is wakeup[0]:
                    self._drain(socket)
                elif socket in self.readers:
                    self.readers[socket]()
            if self._jobs:
                self._jobs.popleft().run()
            if self.timers:
                self._run_timers()

    def _run_timers(self) -> None:
        for callback, due in self.timers.copy().items():
            if due <= time.monotonic():
                self.timers.pop(callback, None)
                callback()

    def _drain(self, wakeup: OwnSocket) -> None:
        """If the script has closed either end, a new pair takes their place."""
        try:
            if not wakeup.read():
                self._wakeup = None
        except OSError:
            self._wakeup = None
