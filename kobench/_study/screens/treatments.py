"""What a screen tries: treatments, and the sets of them up to an order.

A treatment holds some nodes at levels. A knock-out, an over-expression and a drug are treatments.
"""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from kobench._base.errors import InputError, listing, unknown
from kobench._base.log import log
from kobench._data.boolean_form import BooleanForm, Held
from kobench._simulate.search import Combination

Bounds = Mapping[int, tuple[int, int]]  # By node: the lowest and highest level that it may have.

PERTURBATIONS = ("off", "on")


@dataclass(frozen=True)
class Treatment:
    name: str
    bounds: Bounds
    held: Held

    @classmethod
    def of(cls, form: BooleanForm, name: str, bounds: Bounds) -> "Treatment":
        held = [form.held(node, *own).items() for node, own in bounds.items()]
        return cls(name, bounds, dict(itertools.chain(*held)))


@dataclass(frozen=True)
class Plan:
    """The treatments of a screen. Sets of them go by their places in the list.

    Attributes:
        sought: Only the sets with this treatment are reported.
    """

    form: BooleanForm
    treatments: Sequence[Treatment]
    order: int
    sought: int | None = None

    def names(self, combination: Combination) -> tuple[str, ...]:
        return tuple(sorted(self.treatments[each].name for each in combination))

    def reports(self, combination: Combination) -> bool:
        return self.sought is None or self.sought in combination

    @property
    def untested(self) -> list[str]:
        """The nodes that no treatment holds."""
        tested = {node for each in self.treatments for node in each.bounds}
        return sorted(
            name for node, name in enumerate(self.form.model.graph.names) if node not in tested
        )

    @functools.cached_property
    def clashes(self) -> set[Combination]:
        """The pairs that hold one node at different levels, and so cannot be combined."""
        holders: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for place, treatment in enumerate(self.treatments):
            for bit, value in treatment.held.items():
                holders[bit][value].append(place)
        pairs = (pair for sides in holders.values() for pair in itertools.product(*sides))
        return {tuple(sorted(pair)) for pair in pairs}

    def sets(self, among: Sequence[int], size: int) -> Iterator[Combination]:
        """With a treatment that is sought: its sets, and the parts of those that lack it."""
        others = [each for each in among if each != self.sought]
        if self.sought is None or size < self.order:
            yield from filter(self._is_possible, itertools.combinations(others, size))
        if self.sought is not None and len(others) < len(among):
            partners = itertools.combinations(others, size - 1)
            yield from filter(
                self._is_possible, (tuple(sorted((*own, self.sought))) for own in partners)
            )

    def additions(self, among: Sequence[int], combination: Combination) -> list[int]:
        """The treatments that extend a set, such that each of `sets` arises once."""
        if self.sought is not None and len(combination) + 1 == self.order:
            further = (
                [self.sought] if self.sought in among and self.sought not in combination else []
            )
        else:
            further = [each for each in among if each > combination[-1]]
        if not self.clashes:
            return further
        return [each for each in further if self._is_possible(tuple(sorted((*combination, each))))]

    def count(self, treatments: int, order: int) -> int:
        """How many `sets` of up to `order` so many treatments have, at most."""
        if self.sought is None or order < self.order:
            return sum(math.comb(treatments, size) for size in range(1, order + 1))
        return 2 * sum(math.comb(max(treatments - 1, 0), size) for size in range(order)) - 1

    def _is_possible(self, combination: Combination) -> bool:
        return not self.clashes or self.clashes.isdisjoint(itertools.combinations(combination, 2))


def gene_plan(
    form: BooleanForm,
    perturb: str,
    order: int,
    with_gene: str | None,
    fixed: Collection[int],
    outputs: Collection[int],
) -> Plan:
    """Each node that is neither fixed nor read out, held at 0 or else at its highest level."""
    graph, spared = form.model.graph, {*fixed, *outputs}
    nodes = [node for node in range(graph.n) if node not in spared]
    levels = [form.top(node) if perturb == "on" else 0 for node in nodes]
    treatments = [
        Treatment.of(form, graph.names[node], {node: (level, level)})
        for node, level in zip(nodes, levels, strict=True)
    ]
    if with_gene is None:
        return Plan(form, treatments, order)
    if with_gene not in graph:
        raise InputError("--with: " + unknown("node", with_gene, graph.names))
    if (node := graph.index(with_gene)) in spared:
        role = "held by --fix" if node in fixed else "a phenotype node"
        raise InputError(f"--with: {with_gene} is {role}, and so is never perturbed")
    return Plan(form, treatments, order, nodes.index(node))


def panel_plan(
    form: BooleanForm,
    panel: Mapping[str, Bounds],
    order: int,
    with_name: str | None,
    background: Held,
    outputs: Collection[int],
) -> Plan:
    """The panel's treatments, but for any that contradict the `background` of `--fix`."""
    treatments, left_out = [], []
    for name, bounds in panel.items():
        treatment = Treatment.of(form, name, bounds)
        if any(background.get(bit, value) != value for bit, value in treatment.held.items()):
            left_out.append(name)
        else:
            treatments.append(treatment)
    if not treatments:
        raise InputError("every treatment of the panel contradicts --fix")
    if left_out:
        log.warning(f"left out {listing(left_out)}, since --fix holds a target at another level")
    if direct := [each.name for each in treatments if not each.bounds.keys().isdisjoint(outputs)]:
        log.warning(f"a node that is read out is held by {listing(direct)}")
    names = [each.name for each in treatments]
    if with_name is not None and with_name not in names:
        raise InputError("--with: " + unknown("treatment", with_name, names))
    plan = Plan(form, treatments, order, None if with_name is None else names.index(with_name))
    if order > 1 and plan.clashes:
        pairs = listing((" + ".join(plan.names(each)) for each in sorted(plan.clashes)), 3)
        log.warning(f"left out the pairs that hold one node at two levels: {pairs}")
    return plan
