"""The parts that a plugin offers, apart from predictors."""

from __future__ import annotations

import inspect
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kobench._base.arguments import as_list

if TYPE_CHECKING:
    import numpy as np

    from kobench._data.arrays import Bools, Floats
    from kobench._data.network import Network, NetworkBatch
    from kobench._data.probing import Probing, Tally
    from kobench._tables.source import Source


@dataclass(frozen=True)
class Part:
    """What all parts share.

    Args:
        description: One line that says what it is. By default, from its function's docstring.
        depends_on: All that it reads besides its own source and imports: files, folders, and
            environment variables as `"$NAME"`; `[]` if there is nothing. Only then are its results
            cached from one run to the next. A relative path is looked for in the working folder and
            beside the plugin.
        isolated: Set this to False to promise that the part keeps nothing from one call to the
            next, in memory or on disk, and neither crashes nor hangs. Its folds then share a
            process, and small jobs run in kobench's own, which is quicker.
        fallback: The part gives way, as all built-in ones do. Another part with the same name, or
            with an equal claim to a file or a ranking, is taken in its place. A fallback predictor
            gets no row on a board that lacks what it needs, unless it is asked for by name.
    """

    name: str
    _: KW_ONLY
    description: str = ""
    depends_on: Sequence[str | os.PathLike[str]] | None = None
    isolated: bool = True
    fallback: bool = False

    def _check(self, function: object) -> None:
        """Validate the part, and take a missing description from `function`'s docstring."""
        kind = type(self).__name__
        if not isinstance(self.name, str) or not re.fullmatch(r"[^:\s]([^:]*[^:\s])?", self.name):
            raise ValueError(f"a {kind}'s name is text without ':', not {self.name!r}")
        if not self.name.isprintable():
            raise ValueError(f"the name {self.name!r} has characters that cannot be printed")
        if not callable(function):
            raise TypeError(f"{kind} {self.name!r} needs a function, not {function!r}")
        if self.depends_on is not None:
            object.__setattr__(self, "depends_on", tuple(map(os.fspath, as_list(self.depends_on))))
        if not self.description:
            described = getattr(function, "func", function)  # See through functools.partial.
            first_line = (inspect.getdoc(described) or "").partition("\n")[0]
            object.__setattr__(self, "description", first_line)


@dataclass(frozen=True)
class Generator(Part):
    """Draws networks at random.

    Args:
        draw: `draw(rng, **params)` returns a `Network`, a networkx graph, or a matrix of signs
            with [i, j] for the arc i → j. Its signature declares and checks the parameters.
        batched: `draw(seeds, **params)` returns a `NetworkBatch`, one network for each seed.
    """

    draw: Callable[..., Any]
    _: KW_ONLY
    batched: bool = False

    def __post_init__(self) -> None:
        self._check(self.draw)


@dataclass(frozen=True)
class Collection(Part):
    """Stands in for a generator, with a fixed set of networks such as those in a folder.

    Args:
        load: `load(read, **params)` returns the networks; `read` is `kobench.read` with the run's
            readers. A parameter annotated as a `Path` is relative to the suite file.
    """

    load: Callable[..., Iterable[Network]]

    def __post_init__(self) -> None:
        self._check(self.load)


@dataclass(frozen=True)
class Functionality(Part):
    """Says what a network's function is, and whether a damaged network still has it.

    Args:
        find: `find(network, start, rng)` returns the function, or None to discard the network.
        survives: `survives(damaged, function)` says whether a knock-out is viable. Without it,
            the function is a list of states, and survives if each keeps its successor.
        kernel: `kernel(networks, probing)` returns the counts that those two would give, faster.
        max_nodes: Larger networks are refused.
    """

    find: Callable[[Network, Bools, np.random.Generator], Any]
    survives: Callable[[Network, Any], bool] | None = None
    _: KW_ONLY
    kernel: Callable[[NetworkBatch, Probing], Tally] | None = None
    max_nodes: int | None = None

    def __post_init__(self) -> None:
        self._check(self.find)


@dataclass(frozen=True)
class Update(Part):
    """A way for a network's nodes to update, which `screen --phenotype` runs mutants under.

    Args:
        read_out: `read_out(network, held, phenotype, runs, seed)`. The network is Boolean, with one
            node for each level of a multi-valued node. `held` is mutants × nodes: the value that
            each is held at, or -1. It returns, as mutants × phenotype nodes, the share of time on
            in the long run and its standard error; and for each mutant, whether it has settled.
            A fourth array may give each mutant's share of runs that end in a fixed point, and a
            fifth how many times longer it was run than `cost` assumes. A mutant's results must
            not depend on the others.

            With a further parameter called `conditions`, it gets a `Conditions`. It then starts
            from those starts, reads out at that time, and returns a column for each row of those
            weights. If it is `random`, it must follow the rates too. Without that parameter, a
            screen that needs a time or a partly random start is refused.
        random: Runs from one start differ.
        cost: `cost(network, held, phenotype, conditions)` estimates the seconds that one run of
            up to 512 mutants takes. It must count work, and not read a clock, since it decides
            how many runs the close calls get. Without it, they get no further runs.
    """

    read_out: Callable[..., tuple[Floats | Bools, ...]]
    _: KW_ONLY
    random: bool = False
    cost: Callable[..., float] | None = None

    def __post_init__(self) -> None:
        self._check(self.read_out)
        if self.cost is not None:
            self._check(self.cost)


@dataclass(frozen=True)
class Reader(Part):
    """Reads one format of network file.

    Args:
        read: `read(source, **options)` returns a `Network`. Its signature declares the options.
        sniff: How well a `Source` fits the format, from 0 (not at all) to 1 (certainly). The
            reader with the best fit gets the file.
    """

    read: Callable[..., Network]
    sniff: Callable[[Source], float]

    def __post_init__(self) -> None:
        self._check(self.read)


@dataclass(frozen=True)
class Suite(Part):
    """A suite file, or a file of sweeps, that runs by name.

    Args:
        path: The TOML file.
        published: AUCs from the literature, by scenario, task and predictor (or `in_sample`).
            They are copied into the leaderboards, for `kobench show --published`.
    """

    path: Path
    _: KW_ONLY
    published: Mapping[str, Mapping[str, Mapping[str, float]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path))
        self._check(lambda: None)
