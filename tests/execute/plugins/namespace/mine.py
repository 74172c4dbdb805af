from lib.scores import SIGN

import kobench


@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("mine", lambda graph: SIGN * graph.adjacency.sum(axis=1))]
