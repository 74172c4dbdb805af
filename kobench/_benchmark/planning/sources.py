"""The scenarios that another one trains on, which its key `train_on` names."""

from collections.abc import Sequence

from kobench._base.errors import InputError, listing, unknown
from kobench._base.log import log
from kobench._base.tasks import EXPERIMENTAL, kinds_of
from kobench._benchmark.planning.input_files import InputFiles
from kobench._benchmark.planning.plan import Plan
from kobench._data.attributes import Attributes, PairAttribute
from kobench._formats.suite import Scenario


def sources_of(scenario: Scenario, suite: Sequence[Scenario]) -> list[Scenario]:
    """The scenarios of `train_on`, narrowed to the labels and facts that `scenario` uses."""
    by_name, sources = {each.name: each for each in suite}, []
    if scenario.train_on and scenario.truths != [EXPERIMENTAL]:
        raise InputError('train_on is for experiments, so it needs truths = ["experimental"]')
    for name in dict.fromkeys(scenario.train_on or ()):
        if name == scenario.name:
            raise InputError("train_on: a scenario cannot train on itself")
        if name not in by_name:
            raise InputError(f"train_on: {unknown('scenario', name, by_name)}")
        if not by_name[name].labels:
            raise InputError(f"train_on: {name!r} has no labels to train on")
        alike = {key: getattr(scenario, key) for key in ("tasks", "truths", "reveals")}
        sources.append(by_name[name].model_copy(update=alike | {"train_on": None}))
    return sources


def connect(plan: Plan, sources: Sequence[Plan]) -> None:
    """Give a plan its sources. A model can use only the attributes that all of them have."""
    assert plan.experiment is not None
    for source in sources:
        assert source.experiment is not None
        for kind in set(kinds_of(plan.scenario.tasks)) & plan.experiment.screens.keys():
            if kind not in source.experiment.screens:
                what = "genes" if kind == "node" else "pairs"
                raise InputError(f"train_on: {source.scenario.name!r} has no labels of {what}")
    plan.sources = list(sources)
    own_files, plan.files = plan.files, InputFiles(plan.files.folder)
    for files in (own_files, *(each.files for each in sources)):
        plan.files.digests |= files.digests
    kinds = [
        {(name, isinstance(own, PairAttribute)) for name, own in (each.attributes or {}).items()}
        for each in (plan, *sources)
    ]
    common = {name for name, _ in set.intersection(*kinds)}
    if hidden := sorted({name for name, _ in set.union(*kinds)} - common):
        note = f"attributes hidden, as not all of train_on have them: {listing(hidden, 20)}"
        plan.notes.append(note)
        log.warning(note)
    for each in (plan, *sources):
        shared = {name: own for name, own in (each.attributes or {}).items() if name in common}
        each.attributes = Attributes(shared) if shared else None
