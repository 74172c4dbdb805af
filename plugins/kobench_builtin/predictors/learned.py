"""The mean-field chances, times a factor that a ridge regression learns.

The mean field takes regulators as independent, and a tied target as a fair coin. In truth a tied
target tends to side with the regulator that settled first, and feedback makes some states more
likely than others. The features describe just that: how calm a gene and its neighbours are.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import sparse

import kobench
from kobench_builtin.neighbours import Floats, Pairs
from kobench_builtin.predictors import mean_field
from kobench_builtin.predictors.degrees import in_degree, out_degree
from kobench_builtin.predictors.slack import node_chances, pair_chances

MOST_ROWS = 100_000
LEAST_FACTOR = 0.05  # Far from its training data, a linear factor might otherwise turn negative.


def learned_node(graphs: kobench.GraphBatch, model: Any) -> Floats:
    """The score of `slack`, corrected by a regression that is trained on other networks.

    It is a ridge regression on the gene's surroundings.
    """
    field, _ = mean_field.solve(graphs)
    return node_chances(field).reshape(len(graphs), -1) * _factors(graphs, field, model)


def learned_pair(graphs: kobench.GraphBatch, model: Any, pairs: Pairs) -> Floats:
    """The score of `shared-slack`, corrected by a regression trained on other networks.

    It is a ridge regression on both genes' surroundings.
    """
    field, local = mean_field.solve(graphs)
    halves = _factors(graphs, field, model) / 2  # The model is linear in the two genes' mean.
    factors = halves.take(pairs[:, 0], axis=1) + halves.take(pairs[:, 1], axis=1)
    return pair_chances(graphs, pairs, field, local) * factors


def fit_node(graphs: Sequence[kobench.Graph], labels: Sequence[Floats]) -> Any:
    rows = []
    for batch, truth in _batches(graphs, labels):
        field, _ = mean_field.solve(batch)
        rows.append((_features(batch, field), node_chances(field), truth.ravel()))
    return _fit(rows)


def fit_pair(graphs: Sequence[kobench.Graph], labels: Sequence[Floats]) -> Any:
    rows = []
    for batch, truth in _batches(graphs, labels):
        field, local = mean_field.solve(batch)
        pairs = np.column_stack(np.triu_indices(batch.n, 1)).astype(np.int32)
        chances = pair_chances(batch, pairs, field, local)
        possible = np.argwhere(chances > 0)
        graph, pair = possible[:: 1 + len(possible) * len(graphs) // len(batch) // MOST_ROWS].T
        one, other = pairs[pair].T
        features = _features(batch, field).reshape(len(batch), batch.n, -1)
        means = (features[graph, one] + features[graph, other]) / 2
        rows.append((means, chances[graph, pair], truth[graph, one, other]))
    return _fit(rows)


def _batches(
    graphs: Sequence[kobench.Graph], labels: Sequence[Floats]
) -> Iterator[tuple[kobench.GraphBatch, Floats]]:
    for n, run in itertools.groupby(zip(graphs, labels, strict=True), lambda each: each[0].n):
        while some := list(itertools.islice(run, 1 + 400_000 // n**2)):
            yield (
                kobench.GraphBatch.of([graph for graph, _ in some]),
                np.array([y for _, y in some]),
            )


def _fit(rows: list[tuple[Floats, Floats, Floats]]) -> Any:
    """A frequency's variance grows with its mean, so each ratio counts by its chance."""
    from sklearn.linear_model import Ridge

    features, chances, truth = map(np.concatenate, zip(*rows, strict=True))
    if not (possible := chances > 0).any():
        return None
    weights = chances[possible] / chances[possible].mean()
    return Ridge().fit(features[possible], truth[possible] / chances[possible], weights)


def _factors(graphs: kobench.GraphBatch, field: mean_field.Field, model: Any) -> Floats:
    if model is None:
        return np.ones((len(graphs), graphs.n))
    factors = np.maximum(model.predict(_features(graphs, field)), LEAST_FACTOR)
    return np.reshape(factors, (len(graphs), graphs.n))


def _features(graphs: kobench.GraphBatch, field: mean_field.Field) -> Floats:
    """One row for each node of the batch. All lie between 0 and 1, for any size of graph."""
    arcs, looped = graphs.sparse, field.looped.astype(np.float64)
    regulators = in_degree(graphs).ravel()
    inputs = regulators - looped
    calm, narrow = 1 / (1 + inputs), 1 / (1 + out_degree(graphs).ravel())
    fixed = (inputs == 0).astype(np.float64)
    calm_above, fixed_above = (arcs.T @ each / np.maximum(regulators, 1) for each in (calm, fixed))

    # Averages over a gene's targets, each counting by how often it depends on the gene.
    stakes = sparse.csc_array((field.critical, *field.regulators[::-1]), shape=arcs.shape).tocsr()
    at_stake = np.maximum(stakes.sum(axis=1), mean_field.IMPOSSIBLE)
    few = [inputs == count for count in (1, 2, 3)]
    of_targets = [calm, calm_above, fixed_above, looped, looped * calm, narrow, *few]
    below = stakes @ np.column_stack(of_targets) / at_stake[:, np.newaxis]
    feedback = stakes.multiply(arcs.T).sum(axis=1) / at_stake

    own = [calm, fixed, *few[:2], looped, looped * calm, narrow, calm_above, field.active]
    risks = [np.exp(field.log_spared), stakes.diagonal() / at_stake, feedback]
    crossed = [below[:, 0] * calm, below[:, 0] * fixed, below[:, 1] * calm, feedback * calm]
    return np.column_stack([*own, *risks, *crossed, below])
