"""The descriptions and credits that let a leaderboard be understood without kobench's help."""

from collections.abc import Iterable

from kobench._base.errors import as_unicode
from kobench._benchmark.planning.lookup import pinned_files
from kobench._benchmark.planning.plan import Plan
from kobench._formats import pinned
from kobench._formats.results import About, Credit
from kobench._formats.suite import Scenario
from kobench._plugins.registry import Registered


def about(plan: Plan, predictors: Iterable[Registered]) -> About:
    """Describe a scenario's networks and predictors, and credit the public data that it read."""
    descriptions: dict[str, dict[str, str]] = {}
    for each in sorted(predictors, key=lambda each: (each.kind, each.label)):
        if each.part.description:
            descriptions.setdefault(each.kind, {})[each.label] = as_unicode(each.part.description)
    scenarios = [plan.scenario, *(source.scenario for source in plan.sources)]
    return About(
        generator=as_unicode(plan.generator.part.description) if plan.drawing else None,
        functionality=as_unicode(plan.functionality.part.description),
        credits=_credits(scenarios) or None,
        predictors=descriptions or None,
    )


def _credits(scenarios: list[Scenario]) -> list[Credit]:
    """One credit for each source. A source with several files is named by their folder."""
    by_source: dict[tuple[str, str], set[str]] = {}
    for file in pinned_files(scenarios):
        by_source.setdefault((file.credit, file.licence), set()).add(file.name)
    credits = []
    for (credit, licence), names in by_source.items():
        name = min(names) if len(names) == 1 else min(names).partition("/")[0]
        credits.append(Credit(file=pinned.PREFIX + name, credit=credit, licence=licence))
    return credits
