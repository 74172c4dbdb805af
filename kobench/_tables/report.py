"""Telling the user how a file was read: in one line, and as facts for the JSON."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from kobench._base.log import log


@dataclass
class Report:
    """How one file was read.

    Attributes:
        file: The file's name.
        role: What it was read for, such as "network" or "lethal".
        summary: The line for people.
        facts: The same for programs.
        warnings: What was left out, or looks wrong.
    """

    file: str
    role: str
    summary: str
    facts: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def line(self) -> str:
        return f"{self.role}: {self.summary}"

    def tell(self) -> None:
        """Log the line and the warnings. The command line also puts them into its JSON."""
        log.info(self.line, extra={"report": self})
        warn(self.file, self.warnings)

    def as_json(self) -> dict[str, Any]:
        return {"file": self.file, "role": self.role, "summary": self.summary, **self.facts}


def warn(file: str, warnings: Iterable[str]) -> None:
    for warning in warnings:
        log.warning(f"{file}: {warning}" if file else warning)


def report_in(record: logging.LogRecord) -> Report | None:
    """The report that a message was logged for, if any."""
    return getattr(record, "report", None)
