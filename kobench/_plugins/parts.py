"""The parts that a plugin offers."""

from __future__ import annotations

import inspect
import itertools
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kobench._base.arguments import as_list
from kobench._plugins.params import accepts, bind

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
            cached from one run to the next.
    """

    name: str
    _: KW_ONLY
    description: str = ""
    depends_on: Sequence[str | os.PathLike[str]] | None = None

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
class Predictor(Part):
    """Scores the nodes, pairs or arcs of a bare graph. Higher means more likely lethal.

    Args:
        score: Takes a `Graph`. For nodes it returns n numbers or a dict by node; for pairs a
            symmetric n × n array or (u, v, score) triples; for arcs one number an arc, an n × n
            array, or a dict by (source, target). It gets a seeded `numpy.random.Generator` if it
            has a parameter called `rng`. A pair predictor with a parameter called `pairs` gets the
            m × 2 that are asked for, and returns m numbers.
        fit: Makes the predictor trainable. `fit(graphs, labels)` returns a model, which `score`
            gets as its second argument. It may take `rng` too. With a parameter called `known` it
            can also train on part of one network. For each graph, `known` then marks the nodes or
            arcs that have a label, the others' being 0; for pairs it lists them, m × 2, and the
            labels are those m.
        batched: `score` takes a `GraphBatch`, and returns its graphs' results stacked.
        networkx: `score` takes `graph.to_networkx()`.
        needs_lineage: Hand over `graph.lineage`, and skip the predictor where there is none.
        needs_labels: Its model holds only for the network that it was fitted to, so it is skipped
            where there are no experimental labels.
        baseline: A yardstick for other predictors, which a summary always shows.
        kind: What it ranks: "node", "pair" or "arc". By default, what its hook says, and
            without a hook, nodes.
    """

    score: Callable[..., Any]
    _: KW_ONLY
    fit: Callable[..., Any] | None = None
    batched: bool = False
    networkx: bool = False
    needs_lineage: bool = False
    needs_labels: bool = False
    baseline: bool = False
    kind: str | None = None

    def __post_init__(self) -> None:
        self._check(self.score)
        if self.kind not in (None, "node", "pair", "arc"):
            raise ValueError(f"a predictor's kind is 'node', 'pair' or 'arc', not {self.kind!r}")
        if self.fit is not None:
            self._check(self.fit)
        if self.needs_labels and not (self.fit and accepts(self.fit, "known")):
            raise ValueError(f"Predictor {self.name!r} needs labels, so its fit must take `known`")
        if self.batched and self.networkx:
            raise ValueError(f"Predictor {self.name!r} cannot be both batched and networkx")

    @classmethod
    def from_estimator(
        cls, name: str, estimator: Any, features: Callable[..., Any], **options: Any
    ) -> Predictor:
        """A trainable predictor from a scikit-learn regressor or classifier.

        `features(graph)` returns k numbers for each candidate: n × k for nodes, a symmetric
        n × n × k for pairs, arcs × k for arcs. For m pairs of a large network,
        `features(graph, pairs)` may return m × k. `options` are those of `Predictor`.
        """
        from kobench._plugins.estimator import Learner

        learner = Learner(estimator, features)
        options.setdefault("description", cls(name, features).description)
        return cls(name, learner.score, fit=learner.fit, **options)

    def variants(self, **values: Iterable[Any]) -> list[Predictor]:
        """One predictor for each value of a parameter of `score` or `fit`, or each combination.

        `Predictor("katz", katz).variants(alpha=[0.1, 0.5])` gives `katz-0.1` and `katz-0.5`.
        """
        functions = {key: own for key in ("score", "fit") if (own := getattr(self, key))}
        for name in values:
            if not any(accepts(function, name) for function in functions.values()):
                raise ValueError(f"Predictor {self.name!r} has no parameter {name!r} to vary")

        def variant(*chosen: Any) -> Predictor:
            settings = dict(zip(values, chosen, strict=True))
            changes: dict[str, Any] = {key: bind(f, settings) for key, f in functions.items()}
            return replace(self, name="-".join(map(str, [self.name, *chosen])), **changes)

        return [variant(*each) for each in itertools.product(*map(as_list, values.values()))]

    def on_line_graph(self) -> Predictor:
        """This node predictor as the arc predictor `line-<name>`, which scores the line graph."""
        from kobench._plugins.line_graph import arc_scorer

        if self.fit or self.needs_lineage:
            raise ValueError(f"a line graph has neither labels nor a lineage for {self.name!r}")
        description = f"The {self.name} of the arc, as a node of the line graph."
        return Predictor(
            f"line-{self.name}",
            arc_scorer(self),
            description=description,
            depends_on=self.depends_on,
            kind="arc",
        )


@dataclass(frozen=True)
class Ranker(Predictor):
    """A method of `kobench rank`: a predictor that may know more than the graph, and gives reasons.

    `score` and `explain` get whichever of these they have a parameter for, if it is known: `signs`
    for each arc; `on`, `phenotype` and `lethal` as a mark for each node. A `fit` learns `lethal`.

    Args:
        records: For each combination of those that it serves, how well it did on which benchmark.
        explain: `explain(graph, nodes)` returns a short reason for each row of one or two nodes.
    """

    _: KW_ONLY
    kind: str = "node"
    records: Mapping[tuple[str, ...], str]
    explain: Callable[..., Sequence[str]]

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(self.explain)
        if self.kind not in ("node", "pair"):
            raise ValueError(f"Ranker {self.name!r} ranks 'node' or 'pair', not {self.kind!r}")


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
        read_out: `read_out(network, held, phenotype, runs, seed)`. `held` is mutants × nodes: the
            value that each is held at, or -1. It returns, as mutants × phenotype nodes, the share
            of time on in the long run and its standard error; and for each mutant, whether it
            has settled. A mutant's results must not depend on the others.
        random: Runs from one start differ.
    """

    read_out: Callable[..., tuple[Floats, Floats, Bools]]
    _: KW_ONLY
    random: bool = False

    def __post_init__(self) -> None:
        self._check(self.read_out)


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
