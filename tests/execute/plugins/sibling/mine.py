from helper import weigh

import kobench


@kobench.jit
def kernel(degrees):
    return weigh(degrees)


@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("mine", lambda graph: kernel(graph.adjacency.sum(axis=1)))]
