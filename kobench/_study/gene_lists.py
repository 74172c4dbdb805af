"""The genes and pairs that a user gives to `rank`: typed, as a collection, or as a table."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from kobench._base.arguments import as_list
from kobench._base.errors import InputError, listing, unknown, within
from kobench._base.log import log
from kobench._data.graph import Graph
from kobench._data.selection import selected
from kobench._formats import toml
from kobench._formats.labels import ListFile, RankFile
from kobench._study.names import Names, nodes_named
from kobench._tables.advice import Options, Spelling, for_shell, spelled
from kobench._tables.frame import gene_frame
from kobench._tables.genes.aliases import AliasTable, with_aliases
from kobench._tables.genes.labels import Named, read_labels
from kobench._tables.genes.unused import Meaning
from kobench._tables.names import Matcher
from kobench._tables.source import Source

Genes = Names | os.PathLike[str]

# For each list: what it says of its genes, and how many a row has.
_LISTS: dict[str, tuple[Meaning, int]] = {
    "on": ("on", 1),
    "lethal": ("lethal", 1),
    "viable": ("viable", 1),
    "synthetic_lethal": ("lethal", 2),
}
_SCREENS = ("lethal", "synthetic_lethal")
_TEST = ("value", "equals", "at_most", "at_least", "also", "where")
_ENDINGS = (".txt", ".csv", ".tsv", ".xlsx", ".json", ".gz")


class Typed(list[str]):
    """The values of a repeated flag: each a file, or names between commas."""


class Listed(NamedTuple):
    """Genes or pairs by the network's names.

    Attributes:
        negatives: None unless a table was tested.
        missing: The names among them that the network lacks.
    """

    positives: Named
    negatives: Named | None = None
    missing: Collection[str] = ()


class GeneLists:
    """Reads each of `rank`'s lists as a suite reads its labels.

    Args:
        given: By the name of a list, such as "lethal", what the user gave for it; or None.
        aliases: Files of aliases.
        options: A suite's keys for one list each, as in `{"on.value": "tpm"}`.
        test: `value`, `at_most` and the other keys for the table of the user's screen.
    """

    def __init__(
        self,
        graph: Graph,
        given: Mapping[str, Any],
        *,
        aliases: Any = (),
        options: Options | None = None,
        test: Options | None = None,
    ) -> None:
        self._graph = graph
        self._given = {name: own for name, own in given.items() if own is not None}
        self._screens = [name for name in _SCREENS if self._tables(name)]
        self._options: dict[str, dict[str, Any]] = {name: {} for name in (*_LISTS, "aliases")}
        paths = list(map(Path, as_list(aliases or ())))
        self._add_options(options or {}, has_aliases=bool(paths))
        self._add_test({key: value for key, value in (test or {}).items() if value is not None})
        file = toml.validate(ListFile, {"path": ""} | self._options["aliases"], "--aliases")
        with spelled(self._spelling("aliases")):
            self._aliases = [AliasTable(file.open(path), file.columns or ()) for path in paths]
            self.match = with_aliases(graph.names, self._aliases)

    def matcher(self, graph: Graph) -> Matcher:
        """`match`, for the network's graph or for one with further genes."""
        if graph.n == self._graph.n:
            return self.match
        return with_aliases(graph.names, self._aliases, tell=False)

    def read(self, name: str, *, keep_missing: bool = False) -> Listed | None:
        """One list, or None if it was not given. The values of a repeated flag add up.

        With `keep_missing`, a table's rows count even if the network lacks their genes.
        """
        if (given := self._given.get(name)) is None:
            return None
        parts = [self._read(name, each, keep_missing) for each in _each_of(given)]
        negatives = [each.negatives for each in parts if each.negatives is not None]
        positives = set().union(*(each.positives for each in parts))
        missing = {name for each in parts for name in each.missing}
        return Listed(positives, set().union(*negatives) if negatives else None, missing)

    def genes(self) -> dict[str, set[str]]:
        """The genes that are "on", "lethal" and "viable", for those of the three that are known."""
        if "viable" in self._given and "lethal" not in self._given:
            raise InputError("--viable needs --lethal beside it")
        on, lethal, viable = map(self.read, ("on", "lethal", "viable"))
        rows = {"on": on, "lethal": lethal, "viable": viable}
        lists = {name: own.positives for name, own in rows.items() if own}
        # A table's other rows were tested, unless --viable chooses among them.
        if (
            lethal
            and lethal.negatives is not None
            and not (viable and viable.negatives is not None)
        ):
            lists["viable"] = lethal.negatives | lists.get("viable", set())
        genes = {name: {gene for [gene] in own} for name, own in lists.items()}
        for name in ("on", "lethal"):
            if name in genes and not genes[name]:
                raise InputError(
                    f"{_flag_of(name)}: none of the network's genes is marked as positive"
                )
        if lethal and (both := genes["lethal"] & genes.get("viable", set())):
            # A table whose own rows disagree has given its warning already.
            if viable or len(_each_of(self._given["lethal"])) > 1:
                log.warning(
                    f"both lethal and viable, and so taken as untested: {listing(sorted(both))}"
                )
            genes["lethal"] -= both
            genes["viable"] -= both
        return genes

    def _add_options(self, options: Options, *, has_aliases: bool) -> None:
        for dotted, value in options.items():
            name, dot, key = dotted.replace("-", "_").partition(".")
            if not dot or key == "path":
                raise InputError(f"--list-option takes a value like on.value=tpm, not {dotted!r}")
            if name not in self._options:
                raise InputError(f"--list-option: {unknown('list', name, self._options)}")
            if value is not None:
                if not (has_aliases if name == "aliases" else self._tables(name)):
                    raise InputError(f"{self._flag(name, key)} needs a file for {_flag_of(name)}")
                self._options[name][key] = _plain(value)

    def _add_test(self, test: Options) -> None:
        if test and not self._screens:
            raise InputError(
                f"{_flag_of(next(iter(test)))} needs a file for --lethal or --synthetic-lethal"
            )
        if test and len(self._screens) > 1:
            key = next(iter(test))
            raise InputError(
                f"{_flag_of(key)} could be for --lethal or for --synthetic-lethal; say which, "
                f"as in --list-option lethal.{key}={for_shell(as_list(test[key])[0])}"
            )
        for key, value in test.items():
            self._options[self._screens[0]][key] = _plain(value)

    def _tables(self, name: str) -> bool:
        """Whether a file or a DataFrame is among what was given for a list."""
        every = _each_of(self._given[name]) if name in self._given else []
        return any(self._is_path(each) or gene_frame(each) for each in every)

    def _read(self, name: str, given: Any, keep_missing: bool) -> Listed:
        """A table or a collection may name genes that the network lacks. Typed text may not."""
        flag, names = _flag_of(name), self._graph.names
        file = toml.validate(RankFile, {"path": ""} | self._options[name], flag)
        if source := file.open(Path(given)) if self._is_path(given) else gene_frame(given):
            return self._in_table(name, source, file, keep_missing)
        if _LISTS[name][1] == 2:
            if isinstance(given, str):
                Source(given)  # It says that there is no such file.
            raise InputError(f"{flag} takes a file or a DataFrame of pairs")
        with within(flag):
            nodes = {each: self.match(each) for each in selected(given, self._graph)}
        absent = [each for each, node in nodes.items() if node is None]
        if isinstance(given, str) and (absent or not nodes):
            nodes_named(self._graph, absent, flag)  # It raises, and suggests a name.
        if len(absent) == len(nodes):
            cause = unknown("node", absent[0], names) if absent else "it names no node"
            raise InputError(f"{flag}: {cause}")
        if absent:
            log.warning(f"{flag}: not in the network, and left out: {listing(absent)}")
        return Listed({(names[node],) for node in nodes.values() if node is not None})

    def _in_table(self, name: str, source: Source, file: RankFile, keep_missing: bool) -> Listed:
        meaning, width = _LISTS[name]
        spell = self._spelling(name)
        found = read_labels(
            source,
            self.match,
            width,
            file.choice,
            role=name,
            meaning=meaning,
            spell=spell,
            keep_missing=keep_missing,
        )
        found.report.tell()
        return Listed(found.positives, found.negatives, found.missing if keep_missing else ())

    def _spelling(self, name: str) -> Spelling:
        def spell(options: Options) -> str:
            return " ".join(
                self._flag(name, key, "true" if each is True else each)
                for key, value in options.items()
                for each in as_list(value)
            )

        return spell

    def _flag(self, name: str, key: str, value: object = None) -> str:
        """The flag that sets a key of a list, with its value if one is given."""
        if (name, key) == ("on", "at_least"):
            flag = "--on-at-least"
        elif key in _TEST and self._screens == [name]:
            flag = _flag_of(key)
        else:
            setting = f"{name}.{key}" if value is None else f"{name}.{key}={value}"
            return f"--list-option {for_shell(setting)}"
        return flag if value is None else f"{flag} {for_shell(value)}"

    def _is_path(self, given: object) -> bool:
        if not isinstance(given, str) or given in self._graph:
            return isinstance(given, os.PathLike)
        looks_like_one = os.sep in given or "/" in given or given.lower().endswith(_ENDINGS)
        return os.path.exists(given) or (looks_like_one and "," not in given)  # noqa: PTH110


def _each_of(given: Any) -> list[Any]:
    return given if isinstance(given, Typed) else [given]


def _flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _plain(value: Any) -> Any:
    """In the types that a suite file has, from Python's tuples and numpy's numbers."""
    if isinstance(value, list | tuple | set):
        return list(map(_plain, value))
    return value.tolist() if hasattr(value, "tolist") else value
