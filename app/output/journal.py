"""Steps saved as they come, a line each, so that a run which was cut short can go on."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from ...propagation.record import Log, Step
from .stored import plain, step_of


@dataclass
class Journal(Log):
    """A log that can be saved and taken up again. `done` holds the steps of the run that it resumes."""

    done: list[Step] = field(default_factory=list)
    _unsaved: list[tuple[str, str]] = field(default_factory=list)

    def warn(self, message: str, topic: str = "") -> None:
        count = len(self.warnings)
        super().warn(message, topic)
        if len(self.warnings) > count:
            self._unsaved.append((message, topic))

    def take_line(self, index: int, step: Step) -> str:
        """A step and the warnings since the last one; nothing if the journal has them."""
        if self.done[index : index + 1] == [step] and not self._unsaved:
            return ""
        entry = {"index": index, "step": step, "warnings": self._unsaved}
        self._unsaved = []
        return json.dumps(plain(entry)) + "\n"

    @classmethod
    def read(cls, file: Path) -> "Journal":
        """A line that a crash cut short is passed over, and so is any that would then leave a gap."""
        journal = cls()
        for line in file.read_bytes().splitlines():
            try:
                entry = json.loads(line)
                index, step, warnings = int(entry["index"]), step_of(entry["step"]), dict(entry["warnings"])
            except (KeyError, TypeError, ValueError):
                continue
            if index <= len(journal.done):
                if journal.done[index : index + 1] != [step]:
                    journal.done[index:] = [step]
                for message, topic in warnings.items():
                    Log.warn(journal, message, topic)
        return journal
