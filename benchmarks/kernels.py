"""Generation, probes and the costly predictors, on one core."""

import functools

from .common import all_pairs, best_times, builtin, linked_pairs, prober, random_graphs, seeds

# At each size, as many graphs as one job of a run holds.
GRAPHS = {20: 1000, 200: 10}


class Generation:
    params = (("random", "duplication-divergence"), tuple(GRAPHS))
    param_names = ("generator", "n")

    def setup(self, name: str, n: int) -> None:
        params = {"p": 4.6 / n} if name == "random" else {"a": 2 / n, "r": 0.58}
        self.draw = functools.partial(
            builtin("generators", name).draw, seeds(GRAPHS[n]), n, **params
        )
        self.draw()

    def time_draw(self, *_: object) -> None:
        self.draw()

    def peakmem_draw(self, *_: object) -> None:
        self.draw()


class Probes:
    params = (1000, 16_000)
    param_names = ("probes",)

    def setup(self, probes: int) -> None:
        self.probe = prober(random_graphs(1000, 20, 0.23), probes, all_pairs(20))

    def time_1000_graphs(self, _: int) -> None:
        self.probe()

    def peakmem_1000_graphs(self, _: int) -> None:
        self.probe()


class Functionalities:
    params = ("uniform-fixed-point", "stable-fixed-point", "trajectory")
    param_names = ("functionality",)

    def setup(self, name: str) -> None:
        self.probe = prober(random_graphs(20, 10, 0.9), 1000, all_pairs(10), name)

    def time_20_graphs(self, _: str) -> None:
        self.probe()


class Scaling:
    """The cost of a probe for each arc, at one mean degree, on the pairs that share a target."""

    params = (20, 200, 2000)
    param_names = ("n",)
    unit = "ns"

    def track_probe_per_arc(self, n: int) -> float:
        graphs = random_graphs(max(4, 400 // n), n, 2.8 / n)
        singles = (type(graphs).of([graph]) for graph in graphs)
        calls = [prober(each, 16_000, linked_pairs(each[0])) for each in singles]
        return sum(best_times(*calls)) / 16_000 / len(graphs.sources) * 1e9


class Predictors:
    for_nodes = ("betweenness", "slack", "flow")
    params = ((*for_nodes, "replacement-centrality", "shared-slack", "joint-flow"), tuple(GRAPHS))
    param_names = ("predictor", "n")

    def setup(self, name: str, n: int) -> None:
        kind = "node" if name in self.for_nodes else "pair"
        extra = [all_pairs(n)] if kind == "pair" else []
        score = builtin(f"{kind}_predictors", name).score
        self.score = functools.partial(score, random_graphs(GRAPHS[n], n, 4.6 / n), *extra)
        self.score()

    def time_score(self, *_: object) -> None:
        self.score()

    def peakmem_score(self, *_: object) -> None:
        self.score()
