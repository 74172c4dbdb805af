import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from kobench._scoring import folds
from kobench._scoring.labels import Labels
from support import naive

cases = given(
    seed=st.integers(0, 10**6), count=st.integers(2, 6), groups=st.sampled_from([0, 7, 15])
)


def make(seed, groups, width, n=40):
    rng = np.random.default_rng(seed)
    members = np.arange(n)[:, np.newaxis] if width == 1 else naive.pairs_of(n)
    total = (rng.random(len(members)) < 0.9).astype(np.int32)
    labels = Labels(total * (rng.random(len(members)) < 0.3), total, 1)
    own = rng.integers(groups, size=n) if groups else np.arange(n)
    return folds.Genes([f"g{i}" for i in range(n)], own), members, labels


@cases
def test_each_candidate_is_scored_once_by_a_model_that_saw_none_of_its_groups(seed, count, groups):
    for width in (1, 2):
        genes, members, labels = make(seed, groups, width)
        splits = list(folds.by_genes(genes, members, labels, count, seed).splits())
        assert np.array_equal(sum(split.held_out for split in splits), labels.total)
        for training, held_out in splits:
            assert not set(genes.groups[members[training]].flat) & set(
                genes.groups[members[held_out]].flat
            )


@cases
def test_pairs_of_the_same_two_groups_stay_together(seed, count, groups):
    genes, members, labels = make(seed, groups, 2)
    splits = list(folds.by_pairs(genes, members, labels, count, seed).splits())
    assert np.array_equal(sum(split.held_out for split in splits), labels.total)
    for split in splits:
        one, other = ({frozenset(row) for row in genes.groups[members[side]]} for side in split)
        assert not one & other


@cases
def test_folds_are_stratified_and_follow_names_not_numbers(seed, count, groups):
    genes, members, labels = make(seed, groups, 1)
    found = folds.by_genes(genes, members, labels, count, seed).of.ravel()
    for weights in () if groups else (labels.positive, labels.total - labels.positive):
        assert np.ptp(np.bincount(found, weights, count)) <= 1
    new = np.random.default_rng(seed).permutation(len(members))
    moved = folds.Genes([genes.names[node] for node in new], genes.groups[new])
    relabelled = Labels(labels.positive[new], labels.total[new], 1)
    assert np.array_equal(
        folds.by_genes(moved, members, relabelled, count, seed).of.ravel(), found[new]
    )


def test_five_groups_are_the_five_folds_however_uneven():
    groups = np.repeat(np.arange(5), [30, 1, 4, 2, 3])
    labels = Labels((np.arange(40) >= 30).astype(np.int32), np.ones(40, np.int32), 1)
    genes = folds.Genes([f"g{i}" for i in range(40)], groups)
    found = folds.by_genes(genes, np.arange(40)[:, np.newaxis], labels, 5, 0).of.ravel()
    assert len(set(zip(groups, found, strict=True))) == len(set(found)) == 5


def test_near_copies_are_chained():
    families = folds.near_copies(["abcde", "ABCDx", "bcdxy", "amnop", "qrstu"])
    assert families[0] == families[1] == families[2]
    assert len(set(families)) == 3


def test_ranks_count_a_tie_one_half():
    assert folds.as_ranks(np.array([5.0, 1, 5, 9])).tolist() == [0.5, 0.125, 0.5, 0.875]
