"""Call a function in a child process with one thread, so that a crash inside gmsh costs that call and no other.

Whatever executor runs `call_isolated`, each of its threads gets a child to itself. The children are plain
subprocesses: multiprocessing would run the user's script again, and a Dask worker, being a daemon, may not use it.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections import defaultdict
from contextlib import suppress
from typing import IO

from ...user_code.environment import ONE_THREAD

_IDLE_SECONDS = 10
"""An idle child ends after this long, since a worker on another machine isn't told when the job ends."""
_EXIT_SECONDS = 5
"""How long to wait for a dying child's exit status, which is known only after its pipes have closed."""
_HEADER_BYTES = 8
"""Each message starts with its length."""
# Ctrl-C is for the parent, which then ends its children.
_CHILD_PROGRAM = f"""
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from {__name__} import serve
serve()
"""


class ChildCrash(Exception):
    """The child process died during the call."""


class ChildError(Exception):
    """The call raised in the child, or could not be unpickled there."""


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_HEADER_BYTES, "little") + message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    """The next message, or nothing if the other side has gone."""
    size = int.from_bytes(pipe.read(_HEADER_BYTES), "little")
    message = pipe.read(size)
    return message if len(message) == size else b""


class _Child:
    """A child process. It has an `idle_timer` only while it is free for another call."""

    def __init__(self) -> None:
        path = os.pathsep.join(entry or os.getcwd() for entry in map(str, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _CHILD_PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **ONE_THREAD, "PYTHONPATH": path},
        )
        self.idle_timer: threading.Timer | None = None

    def call(self, payload: bytes) -> bytes:
        """The child's reply, or nothing if it has died."""
        assert self.process.stdin and self.process.stdout
        with suppress(OSError, ValueError):
            _send(self.process.stdin, payload)
            return _receive(self.process.stdout)
        return b""

    def end(self) -> str:
        """Stop the process, and say how it ended."""
        if self.idle_timer:
            self.idle_timer.cancel()
        self.process.kill()
        status = self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()
        if status < 0:
            return signal.strsignal(-status) or ""
        return f"exit status {status}"


_LOCK = threading.Lock()
_CHILDREN: dict[str, list[_Child]] = defaultdict(list)
"""The living children of each job."""
_ENDED_JOBS: set[str] = set()


def call_isolated(job: str, payload: bytes) -> object:
    """Call the pickled function of no arguments. A child serves one `job`, so it never holds another's old modules."""
    child = _claim_child(job)
    reply = child.call(payload)
    with _LOCK:
        if child not in _CHILDREN.get(job, ()):
            raise ChildCrash("dismissed")
        if reply:
            child.idle_timer = threading.Timer(_IDLE_SECONDS, _end_if_still_idle, (job, child))
            child.idle_timer.daemon = True
            child.idle_timer.start()
        else:
            _CHILDREN[job].remove(child)
    if not reply:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(_EXIT_SECONDS)
        raise ChildCrash(child.end())
    value, failure = pickle.loads(reply)
    if failure:
        raise ChildError(failure)
    return value


def _claim_child(job: str) -> _Child:
    """One of the job's idle children, or else a new one."""
    with _LOCK:
        if job in _ENDED_JOBS:
            raise ChildCrash("dismissed")
        for child in _CHILDREN[job]:
            if child.idle_timer:
                child.idle_timer.cancel()
                child.idle_timer = None
                return child
        child = _Child()
        _CHILDREN[job].append(child)
        return child


def _end_if_still_idle(job: str, child: _Child) -> None:
    """Runs in the timer's thread. The child may have been claimed since, and may even have a newer timer."""
    with _LOCK:
        if child.idle_timer is threading.current_thread() and child in _CHILDREN.get(job, ()):
            _CHILDREN[job].remove(child)
            child.end()


def end_job(job: str) -> None:
    """End this process's children for the job, busy or not."""
    with _LOCK:
        _ENDED_JOBS.add(job)
        children = _CHILDREN.pop(job, [])
    for child in children:
        child.end()


def serve() -> None:
    """The child's side: answer calls until the parent has gone."""
    calls = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a user's function prints must not mix with the replies
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        while payload := _receive(calls):
            waiting.put(payload)
        os._exit(0)  # even in the middle of a run, so that a killed study leaves nothing behind

    threading.Thread(target=listen, daemon=True).start()
    while True:
        payload = waiting.get()
        try:
            function = pickle.loads(payload)
            reply = pickle.dumps((function(), ""))
        except Exception as error:
            failure = traceback.format_exception_only(error)[-1].strip()
            reply = pickle.dumps((None, failure))
        sys.stdout.flush()
        _send(replies, reply)
