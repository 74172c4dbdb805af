"""Collecting one plugin's parts, by calling its hooks through pluggy."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pluggy

from kobench._base.errors import unknown
from kobench._plugins.guard import explain
from kobench._plugins.hooks import KINDS, Hooks
from kobench._plugins.parts import Part
from kobench._plugins.predictor import Predictor

_HOOKS = [hook for hook, _ in KINDS.values()]


class Collected(NamedTuple):
    parts: dict[tuple[str, str], Any]  # By kind and name.
    faults: list[str]


@dataclass(frozen=True)
class Loose:
    """Predictors that come without a hook, and the package to list them under."""

    package: str
    predictors: Sequence[Predictor]


def collect(plugin: object) -> Collected:
    """Call each of the plugin's hooks. One that fails costs only its own parts."""
    if isinstance(plugin, Loose):
        return Collected({(each.kind or "node", each.name): each for each in plugin.predictors}, [])
    manager = pluggy.PluginManager("kobench")
    manager.add_hookspecs(Hooks)
    manager.register(plugin() if inspect.isclass(plugin) else plugin, name="plugin")
    found = Collected({}, _misnamed_hooks(manager, plugin))
    for kind, (hook, allowed) in KINDS.items():
        try:
            for returned in getattr(manager.hook, hook)():
                _add(found, kind, allowed, returned)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            found.faults.append(f"{hook}: {explain(error.with_traceback(_own_frames(error)))}")
    return found


def _own_frames(error: BaseException) -> Any:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals["__name__"].startswith(("pluggy.", __name__)):
        frames = frames.tb_next
    return frames


def _add(found: Collected, kind: str, allowed: tuple[type, ...], returned: Any) -> None:
    for part in [returned] if isinstance(returned, Part) else returned:
        if not isinstance(part, Part) or not isinstance(part, allowed):
            expected = allowed[0].__name__
            raise TypeError(f"returned a {type(part).__name__} where kobench.{expected} belongs")
        if isinstance(part, Predictor) and kind != "ranker" and part.kind not in (None, kind):
            raise TypeError(f"returned {part.name!r}, which ranks {part.kind}s")
        if (kind, part.name) in found.parts:
            raise ValueError(f"returned two parts called {part.name!r}")
        found.parts[kind, part.name] = part


def _misnamed_hooks(manager: pluggy.PluginManager, plugin: object) -> list[str]:
    by_name = {name: caller.get_hookimpls() for name, caller in vars(manager.hook).items()}
    marked = {name for name, functions in by_name.items() if functions}
    required = {name for name in marked if not all(each.optionalhook for each in by_name[name])}
    faults = [unknown("hook", name, _HOOKS) for name in sorted(required - set(_HOOKS))]
    unmarked = [hook for hook in _HOOKS if hasattr(plugin, hook) and hook not in marked]
    faults += [f"{hook} lacks the decorator @kobench.hookimpl" for hook in unmarked]
    return faults if marked or faults else ["it has no function marked @kobench.hookimpl"]
