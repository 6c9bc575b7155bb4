"""Steps saved as they come, a line each, so that a run which was cut short can go on."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...propagation.record import Log, Step
from .stored import parse_step, to_json_types


@dataclass
class Journal(Log):
    """A log that can be saved and taken up again. `done` holds the steps of the run that it resumes."""

    done: list[Step] = field(default_factory=list)
    _unsaved_warnings: list[tuple[str, str]] = field(default_factory=list)
    """Each one's message and topic."""

    def warn(self, message: str, topic: str = "") -> None:
        count = len(self.warnings)
        super().warn(message, topic)
        if len(self.warnings) > count:
            self._unsaved_warnings.append((message, topic))

    def take_line(self, index: int, step: Step) -> str:
        """The line to save for a step and the warnings since the last one. It is empty if all are saved already."""
        if self._has_step(index, step) and not self._unsaved_warnings:
            return ""
        entry = {"index": index, "step": step, "warnings": self._unsaved_warnings}
        if step.load_case_k is not None:
            entry["load_case_k"] = step.load_case_k.view(float)
        self._unsaved_warnings = []
        return json.dumps(to_json_types(entry)) + "\n"

    @classmethod
    def read(cls, file: Path) -> "Journal":
        """Load a journal. A line that a crash cut short is passed over, and so is any that would then leave a gap."""
        journal = cls()
        for line in file.read_bytes().splitlines():
            try:
                entry = json.loads(line)
                index = int(entry["index"])
                step = parse_step(entry["step"])
                if "load_case_k" in entry:
                    step = replace(step, load_case_k=np.array(entry["load_case_k"], float).view(complex))
                warnings = dict(entry["warnings"])
            except (KeyError, TypeError, ValueError):
                continue
            if index <= len(journal.done):
                if not journal._has_step(index, step):
                    journal.done[index:] = [step]  # the later steps followed from the one that this replaces
                for message, topic in warnings.items():
                    Log.warn(journal, message, topic)  # not as unsaved
        return journal

    def _has_step(self, index: int, step: Step) -> bool:
        return index < len(self.done) and self.done[index] == step
