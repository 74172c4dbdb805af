"""What a reader has to tell about a file, beside its network."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import kobench


@dataclass
class Remarks:
    """Notes say how the file was understood; warnings, what was guessed, merged or dropped."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def count(self, what: str, number: int, detail: str = "") -> None:
        """Warn of something that happened `number` times, unless that is never."""
        if number:
            self.warnings.append(f"{what}: {number:,}" + (f" ({detail})" if detail else ""))

    def attach(self, network: kobench.Network) -> kobench.Network:
        return replace(network, notes=tuple(self.notes), warnings=tuple(self.warnings))


def counted(count: int, noun: str) -> str:
    """`1 row`, `1,200 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def examples(texts: Iterable[str], most: int = 3) -> str:
    shown = list(texts)
    return ", ".join(map(brief, shown[:most])) + (", …" if len(shown) > most else "")


def brief(text: str) -> str:
    """A user's text, cut to fit in a message."""
    return text if len(text) <= 50 else f"{text[:49]}…"
