"""A progress bar on the terminal."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

QUIET_SECONDS = 1.0
"""A job that is over by then shows no bar, and never imports tqdm."""
_REDRAW_SECONDS = 0.2
"""Often enough for the clock to tick evenly."""
_MAX_WIDTH = 79


class Progress:
    """How far a job has come. `done` is None while its end can't be told."""

    def __init__(self, total: float | None, unit: str) -> None:
        self.total = total
        self.unit = unit
        self.done: float | None = None
        self.note = "working"

    def update(self, more: float = 1) -> None:
        """Count `more` units as done."""
        done = (self.done or 0) + more
        self.show(done, f"{done:g} of {self.total:g} {self.unit}" if self.total else f"{done:g} {self.unit}")

    def show(self, done: float | None, note: str) -> None:
        self.done, self.note = done, note


@contextmanager
def progress_bar(total: float | None, unit: str = "runs") -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal. It has a thread, so that it lives through one long step."""
    progress = Progress(total, unit)
    if not (sys.stderr and sys.stderr.isatty()):
        yield progress
        return
    ended = threading.Event()
    thread = threading.Thread(target=_draw_until_ended, args=(progress, ended), daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        ended.set()
        thread.join()


def _draw_until_ended(progress: Progress, ended: threading.Event) -> None:
    """The bar is ASCII, which every terminal has, and is wiped at the end."""
    start = time.monotonic()
    if ended.wait(QUIET_SECONDS):
        return
    from tqdm import tqdm

    write = tqdm.status_printer(sys.stderr)
    while not ended.is_set():
        done, total = progress.done, progress.total
        if done is not None and total:
            form = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
        else:
            form = "{desc} [{elapsed}]"
        count = min(done or 0, total or 0)
        seconds = time.monotonic() - start
        width = min(shutil.get_terminal_size().columns - 1, _MAX_WIDTH)
        write(tqdm.format_meter(count, total, seconds, width, progress.note, ascii=True, bar_format=form))
        ended.wait(_REDRAW_SECONDS)
    write("")
    sys.stderr.write("\r")
