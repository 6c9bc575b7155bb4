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

ONE_THREAD = dict.fromkeys(
    [f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")] + ["VECLIB_MAXIMUM_THREADS"],
    "1",
)
_IDLE_SECONDS = 10
# Ctrl-C is for the parent, which then ends its children.
_START = f"import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); import {__name__} as child; child.serve()"


class Crash(Exception):
    """The child process died during the call."""


class ChildError(Exception):
    """The call raised in the child, or could not be unpickled there."""


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8, "little") + message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    """The next message, or nothing if the other side has gone."""
    size = int.from_bytes(pipe.read(8), "little")
    message = pipe.read(size)
    return message if len(message) == size else b""


class _Child:
    def __init__(self) -> None:
        path = os.pathsep.join(entry or os.getcwd() for entry in map(str, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **ONE_THREAD, "PYTHONPATH": path},
        )
        self.idle: threading.Timer | None = None

    def call(self, payload: bytes) -> bytes:
        assert self.process.stdin and self.process.stdout
        with suppress(OSError, ValueError):
            _send(self.process.stdin, payload)
            return _receive(self.process.stdout)
        return b""

    def end(self) -> str:
        """Stop the process, and say how it ended."""
        if self.idle:
            self.idle.cancel()
        self.process.kill()
        status = self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()
        return signal.strsignal(-status) or "" if status < 0 else f"exit status {status}"


_LOCK = threading.Lock()
_CHILDREN: dict[str, list[_Child]] = defaultdict(list)
_DISMISSED: set[str] = set()


def call_isolated(job: str, payload: bytes) -> object:
    """Call the pickled function of no arguments. A child serves one `job`, so it never holds another's old modules."""
    child = _idle_child(job)
    reply = child.call(payload)
    with _LOCK:
        if child not in _CHILDREN.get(job, ()):
            raise Crash("dismissed")
        if reply:
            # A worker on another machine isn't told when the job ends.
            child.idle = threading.Timer(_IDLE_SECONDS, _retire, (job, child))
            child.idle.daemon = True
            child.idle.start()
        else:
            _CHILDREN[job].remove(child)
    if not reply:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(5)  # its pipes close before its exit status is known
        raise Crash(child.end())
    value, failure = pickle.loads(reply)
    if failure:
        raise ChildError(failure)
    return value


def _idle_child(job: str) -> _Child:
    with _LOCK:
        if job in _DISMISSED:
            raise Crash("dismissed")
        for child in _CHILDREN[job]:
            if child.idle:
                child.idle.cancel()
                child.idle = None
                return child
        _CHILDREN[job].append(_Child())
        return _CHILDREN[job][-1]


def _retire(job: str, child: _Child) -> None:
    with _LOCK:
        if child.idle is threading.current_thread() and child in _CHILDREN.get(job, ()):
            _CHILDREN[job].remove(child)
            child.end()


def dismiss(job: str) -> None:
    """End this process's children for the job, busy or not."""
    with _LOCK:
        _DISMISSED.add(job)
        children = _CHILDREN.pop(job, [])
    for child in children:
        child.end()


def serve() -> None:
    """The child's side: answer calls until the parent has gone."""
    calls, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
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
            reply = pickle.dumps((pickle.loads(payload)(), ""))
        except Exception as error:
            reply = pickle.dumps((None, traceback.format_exception_only(error)[-1].strip()))
        sys.stdout.flush()
        _send(replies, reply)
