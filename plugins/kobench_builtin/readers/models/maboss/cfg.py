"""MaBoSS's .cfg: the parameters, the initial states, and the time to read out at."""

import math
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import kobench
from kobench_builtin.readers.models.maboss import values
from kobench_builtin.readers.models.maboss.syntax import Token, Tokens
from kobench_builtin.readers.models.model import Choice, Model
from kobench_builtin.readers.remarks import brief, examples

_DEFAULT_TIME = 1000.0  # MaBoSS's own.
_TRUTHS = {"true": 1.0, "false": 0.0}
# These say how MaBoSS samples and reports, and not what the model does. It ignores the last two.
_SAMPLING = """sample_count time_tick thread_count seed_pseudorandom use_physrandgen use_mtrandgen
    use_glibcrandgen display_traj statdist_traj_count statdist_cluster_threshold
    statdist_similarity_cache_max_size init_pop pop_base"""

Paths = Path | list[Path]


class Config:
    """One or more .cfg files, read in turn for a model whose nodes are known."""

    def __init__(self, paths: Paths, model: Model, nodes: Collection[str]) -> None:
        sources = list(map(kobench.Source, paths if isinstance(paths, list) else [paths]))
        self._name = " and ".join(source.path.name for source in sources)
        self._model, self._nodes = model, nodes
        self._parameters: dict[str, float] = {}
        self._used: set[str] = set()
        self._settings: dict[str, float] = {}
        self._start: list[Choice] = []
        self._started: set[str] = set()
        self._internal: dict[str, bool] = {}
        for source in sources:
            self._source, self._tokens = source, Tokens(source)
            while self._tokens.peek().kind != "end":
                if not self._tokens.skip(";"):
                    self._statement()
                    self._tokens.expect(";")

    def parameter(self, token: Token, source: kobench.Source) -> float:
        """The value of a parameter that is named in `source`."""
        if token.text not in self._parameters:
            where = "above" if source is self._source else f"in {self._name}"
            raise source.error(f"{brief(token.text)} has no value {where}", token.line)
        self._used.add(token.text)
        return self._parameters[token.text]

    def apply(self) -> None:
        """Give the model its start, time and outputs, once its rules have been read."""
        model, name, settings = self._model, self._name, self._settings
        time = settings.get("max_time", _DEFAULT_TIME)
        if settings.get("discrete_time"):
            time = math.inf
            model.remarks.warnings.append(
                f"{name} asks for discrete time, which is not simulated: the model runs in "
                "continuous time, and is read in the long run unless --time is given"
            )
        outputs = [node for node in self._nodes if not self._internal.get(node)]
        singled_out = outputs if any(self._internal.values()) else []
        model.details = replace(model.details, start=self._start, time=time, outputs=singled_out)
        # Tools write a switch of 0 for each mutant, and a rate of 1 for each node, used or not.
        unused = [
            x for x, at in self._parameters.items() if x not in self._used and at not in (0, 1)
        ]
        switches = [x for x in self._parameters.keys() - self._used if self._is_switched_on(x)]
        if idle := sorted({*unused, *switches}):
            model.remarks.warnings.append(f"{name} sets {examples(idle)}, which no rate uses")
        model.remarks.notes.append(
            f"from {name}, parameters: {len(self._used):,}, "
            f"initial states: {len(self._started):,}, max_time: {time:g}"
        )
        if sampling := [key for key in settings if key in _SAMPLING.split()]:
            model.remarks.notes.append(f"--probes and --seed replace {examples(sampling)}")

    def _is_switched_on(self, parameter: str) -> bool:
        return self._parameters[parameter] == 1 and not parameter.startswith(("$u_", "$d_"))

    def _statement(self) -> None:
        tokens, first = self._tokens, self._tokens.peek()
        if first.kind == "parameter":
            tokens.take()
            tokens.expect("=")
            self._parameters[first.text] = self._number()
        elif tokens.skip("["):
            self._joint_start()
        elif first.kind == "name" and tokens.peek(1).text == ".":
            self._attribute()
        elif first.kind == "name":
            self._setting()
        else:
            raise tokens.error("expected a setting, such as `$rate = 1;` or `A.istate = 0;`")

    def _setting(self) -> None:
        _, key, line, _ = self._tokens.take()
        if key.lower() not in ("max_time", "discrete_time", *_SAMPLING.split()):
            raise self._source.error(f"the setting {brief(key)!r} is not known", line)
        self._tokens.expect("=")
        self._settings[key.lower()] = self._number()
        if not self._settings.get("max_time", 0) >= 0:
            raise self._source.error("max_time must be 0 or more", line)

    def _attribute(self) -> None:
        """`A.istate = 1`. A negative state is drawn."""
        line, node = self._tokens.peek().line, self._node()
        self._tokens.expect(".")
        attribute = self._tokens.name()
        self._tokens.expect("=")
        number = self._number()
        if attribute.lower() == "istate":
            states = (0, 1) if number < 0 else (int(number != 0),)
            self._add_choice([node], [(1, {node: state}) for state in states], line)
            if 0 < number < 1:
                self._model.remarks.warnings.append(
                    f"{node}.istate = {number:g} means that it is on, as in MaBoSS; "
                    f"for a chance, write [{node}].istate = {number:g} [1], {1 - number:g} [0]"
                )
        elif attribute.lower() == "is_internal":
            self._internal[node] = number != 0
        elif attribute.lower() not in ("refstate", "in_graph"):  # Both only shape MaBoSS's reports.
            raise self._source.error(f"the attribute {brief(attribute)!r} is not known", line)

    def _joint_start(self) -> None:
        """`[A, B].istate = 3 [0, 1], 1 [1, 0]`, after its first bracket."""
        tokens, line = self._tokens, self._tokens.peek().line
        nodes = [self._node()]
        while tokens.skip(","):
            nodes.append(self._node())
        tokens.expect("]")
        tokens.expect(".")
        if tokens.peek().text.lower() != "istate":
            raise tokens.error("expected 'istate'")
        tokens.take()
        tokens.expect("=")
        choice: Choice = []
        while not choice or tokens.skip(","):
            weight = self._number()
            tokens.expect("[")
            states = [self._number()]
            while tokens.skip(","):
                states.append(self._number())
            tokens.expect("]")
            if len(states) != len(nodes):
                raise self._source.error("each state needs one value for each node", line)
            choice.append((weight, {x: int(at != 0) for x, at in zip(nodes, states, strict=True)}))
        self._add_choice(nodes, choice, line)

    def _add_choice(self, nodes: list[str], choice: Choice, line: int) -> None:
        for node in nodes:
            if node in self._started:
                raise self._source.error(f"a second initial state for {brief(node)}", line)
            self._started.add(node)
        weights = [weight for weight, _ in choice]
        if len(choice) == 1:  # MaBoSS does not look at the weight of an only state.
            choice = [(1, choice[0][1])]
        elif min(weights) < -1e-9 or not 0 < sum(weights) < math.inf:
            raise self._source.error("the weights of states must be 0 or more, and not all 0", line)
        self._start.append(choice)

    def _node(self) -> str:
        line, name = self._tokens.peek().line, self._tokens.name()
        if name not in self._nodes:
            raise self._source.error(f"the model has no node {brief(name)!r}", line)
        return name

    def _number(self) -> float:
        def look_up(token: Token) -> values.Value:
            if token.kind == "parameter":
                return values.constant(self.parameter(token, self._source))
            if token.text.lower() not in _TRUTHS:
                raise self._source.error(
                    f"expected a number, not {brief(token.text)!r}", token.line
                )
            return values.constant(_TRUTHS[token.text.lower()])

        [number] = values.evaluate(self._tokens.expression(), look_up, self._source, lambda _: None)
        assert number is not None
        return number


def configure(model: Model, config: Paths | None) -> None:
    """Apply a .cfg file to a model of another format that MaBoSS runs."""
    if not config:
        warn_of_unread(model, others=False)
    elif model.levels or model.unsimulable:
        raise model.source.error("a .cfg file needs a Boolean model with all of its rules")
    else:
        mentioned = {
            each for rule in model.rules.values() for each in rule if isinstance(each, str)
        }
        Config(config, model, sorted({*model.nodes, *model.rules, *mentioned})).apply()


def warn_of_unread(model: Model, others: bool) -> None:
    """Name the .cfg beside the model. With `others`, also those that no other .bnd is named for."""
    path = model.source.path
    stem = path.name.lower().removesuffix(".gz").removesuffix(model.source.suffix)
    try:
        beside = {each.name.lower(): each.name for each in path.parent.iterdir()}
    except OSError:
        return
    stems = [name.removesuffix(".cfg") for name in sorted(beside) if name.endswith(".cfg")]
    own = [each for each in stems if each == stem or (others and f"{each}.bnd" not in beside)]
    if own:
        names = examples(beside[f"{each}.cfg"] for each in sorted(own, key=stem.__ne__))
        model.remarks.warnings.append(
            f"the parameters and initial states in {names} are not read; "
            "give --config FILE to screen the model with them"
        )
