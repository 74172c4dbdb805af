"""A predictor: what it scores, and what it needs to know beyond the graph."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import Any

from kobench._base.arguments import as_list
from kobench._base.errors import unknown
from kobench._data import facts
from kobench._data.facts import LABELS, LINEAGE, Facts
from kobench._plugins.params import accepts, bind
from kobench._plugins.parts import Part
from kobench._plugins.program import Command, Program

# What a user of `kobench rank` may know, from the most telling to the least.
KNOWLEDGE = ("lethal", "synthetic_lethal", "attributes", "phenotype", "on", "signs")


@dataclass(frozen=True)
class Predictor(Part):
    """Scores the nodes, pairs or arcs of a graph. Higher means more likely lethal.

    >>> def activator(graph):
    ...     "The number of targets that the gene activates."
    ...     return np.bincount(graph.sources, graph.signs > 0, graph.n)
    >>> Predictor("activator", activator, needs=["signs"]).needs
    ('signs',)

    Args:
        name: The name of its row on a board.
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
        needs: The facts that it cannot do without. It is skipped where one is absent. "lineage",
            "signs", "on", "phenotype" and "attributes" arrive as the graph's attributes of those
            names, and "attributes.expression" asks for one attribute alone. "labels" says that its
            model holds only for the network that it was fitted to, as with an experiment's labels.
            A need such as "lineage or signs" is met by either.
        uses: Further facts, which it gets where they are known. Elsewhere they are None.
        batched: `score` takes a `GraphBatch`, and returns its graphs' results stacked.
        networkx: `score` takes `graph.to_networkx()`.
        needs_lineage, needs_labels: The same as "lineage" or "labels" in `needs`.
        baseline: A yardstick for other predictors, which a summary always shows.
        kind: What it ranks: "node", "pair" or "arc". By default, what its hook says, and
            without a hook, nodes.
        explain: For `kobench rank`, `explain(graph, nodes)` returns a short reason for each row of
            one or two nodes. With a parameter called `lethal`, it gets a mark for each node that
            is known to be lethal, and with one called `model`, a pair predictor gets its model.
        records: For `kobench rank`, a sentence on how well it did, for each combination of what a
            user may know, such as `{("signs", "on"): "AUC 0.97 on published models."}`. With both
            `explain` and `records`, `rank` may choose the predictor without being asked to.
    """

    score: Callable[..., Any]
    _: KW_ONLY
    fit: Callable[..., Any] | None = None
    needs: Sequence[str] = ()
    uses: Sequence[str] = ()
    batched: bool = False
    networkx: bool = False
    needs_lineage: bool = False
    needs_labels: bool = False
    baseline: bool = False
    kind: str | None = None
    explain: Callable[..., Sequence[str]] | None = None
    records: Mapping[tuple[str, ...], str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        self._check(self.score)
        for function in (self.fit, self.explain):
            if function is not None:
                self._check(function)
        if self.kind not in (None, "node", "pair", "arc"):
            raise ValueError(f"a predictor's kind is 'node', 'pair' or 'arc', not {self.kind!r}")
        if self.batched and self.networkx:
            raise ValueError(f"Predictor {self.name!r} cannot be both batched and networkx")
        self._settle_records()
        self._settle_facts(as_list(self.needs), as_list(self.uses))
        if self.needs_labels and not (self.fit and accepts(self.fit, "known")):
            raise ValueError(f"Predictor {self.name!r} needs labels, so its fit must take `known`")

    def _settle_records(self) -> None:
        records = {tuple(as_list(known)): record for known, record in self.records.items()}
        for name in itertools.chain(*records):
            if name not in KNOWLEDGE:
                raise ValueError(f"{self.name!r}: records: {unknown('fact', name, KNOWLEDGE)}")
        object.__setattr__(self, "records", records)

    def _settle_facts(self, needs: list[str], uses: list[str]) -> None:
        facts.check_names([*needs, *uses], f"Predictor {self.name!r}")
        for fact in (LINEAGE, LABELS):
            if getattr(self, f"needs_{fact}"):
                needs.append(fact)
            object.__setattr__(self, f"needs_{fact}", fact in needs)
        object.__setattr__(self, "needs", tuple(dict.fromkeys(needs)))
        object.__setattr__(self, "uses", tuple(dict.fromkeys(uses)))

    def _scorer(self, known: Facts) -> Callable[..., Any]:
        """`score`, ready to be called on graphs of which these facts are known."""
        return self.score

    @classmethod
    def from_estimator(
        cls, name: str, estimator: Any, features: Callable[..., Any], **options: Any
    ) -> Predictor:
        """Make a trainable predictor from a scikit-learn regressor or classifier.

        Args:
            name: The predictor's name.
            estimator: The estimator, a pipeline or a search. Each fit gets a seeded copy.
            features: `features(graph)` returns k numbers for each candidate, dense or sparse: n × k
                for nodes, a symmetric n × n × k for pairs, arcs × k for arcs. For m pairs of a
                large network, `features(graph, pairs)` may return m × k.
            **options: Other arguments of `Predictor`, such as `needs`.

        Returns:
            The predictor.

        Examples:
            >>> from sklearn.linear_model import Ridge
            >>> def degree(graph):
            ...     "A regression on the number of targets."
            ...     return graph.adjacency.sum(axis=1, keepdims=True)
            >>> Predictor.from_estimator("ridge", Ridge(), degree).description
            'A regression on the number of targets.'
        """
        from kobench._plugins.estimator import Learner

        learner = Learner(estimator, features)
        options.setdefault("description", cls(name, features).description)
        return cls(name, learner.score, fit=learner.fit, **options)

    @classmethod
    def from_command(cls, name: str, command: Command, **options: Any) -> Predictor:
        """A trainable predictor from a program in any language, which runs once for each fold.

        The program starts in a new folder that holds `train.csv` with labels, `test.csv` without,
        `nodes.csv`, `arcs.csv` and any attributes that it asks for. It must write `scores.csv`
        there: the rows of `test.csv`, with a column `score`.

        Args:
            name: The predictor's name.
            command: The program and its arguments. An argument that names a file beside the
                calling module, or in the working folder, is given its full path. No shell is used.
            options: Those of `Predictor`, such as `kind` and `needs`.

        Returns:
            The predictor.

        >>> Predictor.from_command("glm", ["Rscript", "glm.R"], kind="pair").description
        'Runs Rscript glm.R.'
        """
        from kobench._plugins import command as running

        home = Path(sys._getframe(1).f_globals.get("__file__") or "unknown").parent
        program = Program.of(command, home, running.FILES)
        if options.get("depends_on") is not None:
            options["depends_on"] = [*as_list(options["depends_on"]), *program.files]
        options.setdefault("description", f"Runs {program.name}.")
        return cls(name, running.RunsProgram(program), fit=running.keep_training, **options)

    def variants(self, **values: Iterable[Any]) -> list[Predictor]:
        """Make one predictor for each value of a parameter of `score` or `fit`.

        Args:
            **values: The values to try, by parameter. With several, every combination is made.

        Returns:
            The predictors. Each has its values appended to its name.

        Examples:
            >>> def power(graph, exponent):
            ...     return graph.adjacency.sum(axis=1) ** exponent
            >>> [each.name for each in Predictor("power", power).variants(exponent=[0.5, 2])]
            ['power-0.5', 'power-2']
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
        """Turn this predictor of nodes into one of arcs, by scoring the nodes of the line graph.

        Returns:
            A predictor of arcs, called `line-<name>`.

        Examples:
            >>> Predictor("hub", lambda graph: graph.adjacency.sum(axis=1)).on_line_graph().name
            'line-hub'
        """
        from kobench._plugins.line_graph import arc_scorer

        if self.fit or self.needs:
            raise ValueError(f"a line graph has neither labels nor other facts for {self.name!r}")
        description = f"The {self.name} of the arc, as a node of the line graph."
        return Predictor(
            f"line-{self.name}",
            arc_scorer(self),
            description=description,
            depends_on=self.depends_on,
            isolated=self.isolated,
            fallback=self.fallback,
            kind="arc",
        )


@dataclass(frozen=True)
class Ranker(Predictor):
    """A predictor for `kobench rank` whose `score` takes its facts as keyword arguments.

    `score` and `explain` get whichever of these they have a parameter for, if it is known: `signs`
    for each arc; `on`, `phenotype` and `lethal` as a mark for each node. A `fit` learns `lethal`.
    What it needs and uses follows from `records`.
    """

    _: KW_ONLY
    kind: str = "node"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(self.explain)
        if self.kind not in ("node", "pair"):
            raise ValueError(f"Ranker {self.name!r} ranks 'node' or 'pair', not {self.kind!r}")
        named = [name for name in facts.FACTS if any(name in known for known in self.records)]
        always = [name for name in named if all(name in known for known in self.records)]
        self._settle_facts([*self.needs, *always], [*self.uses, *named])

    def _scorer(self, known: Facts) -> Callable[..., Any]:
        return bind(self.score, known)
