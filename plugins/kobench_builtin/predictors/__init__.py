"""The built-in predictors: the paper's nine, the usual baselines, and four that do better."""

import functools

import kobench
from kobench_builtin.predictors import betweenness, degrees, learned, lineage, overlap, slack, walks

batched = functools.partial(kobench.Predictor, batched=True)


@kobench.hookimpl
def kobench_node_predictors() -> list[kobench.Predictor]:
    return [
        batched("out-degree", degrees.out_degree),
        batched("in-degree", degrees.in_degree),
        batched("degree-sum", degrees.degree_sum),
        batched("degree-difference", degrees.degree_difference),
        batched("betweenness", betweenness.betweenness),
        batched("reverse-pagerank", walks.reverse_pagerank),
        batched("reach", walks.reach),
        batched("chance", degrees.node_chance),
        batched("slack", slack.slack),
        batched("learned-node", learned.learned_node, fit=learned.fit_node),
    ]


@kobench.hookimpl
def kobench_pair_predictors() -> list[kobench.Predictor]:
    return [
        batched("out-overlap", overlap.out_overlap),
        batched("in-overlap", overlap.in_overlap),
        batched("replacement-centrality", betweenness.replacement_centrality),
        batched("evolutionary-distance", lineage.evolutionary_distance, needs_lineage=True),
        batched("common-targets", overlap.common_targets),
        batched("adamic-adar", overlap.adamic_adar),
        batched("resource-allocation", overlap.resource_allocation),
        batched("chance", degrees.pair_chance),
        batched("shared-slack", slack.shared_slack),
        batched("learned-pair", learned.learned_pair, fit=learned.fit_pair),
    ]


@kobench.hookimpl
def kobench_arc_predictors() -> list[kobench.Predictor]:
    on_line_graph = {
        "out-degree": degrees.out_degree,
        "in-degree": degrees.in_degree,
        "betweenness": betweenness.betweenness,
    }
    return [
        batched("edge-betweenness", betweenness.edge_betweenness),
        batched("source-out-degree", degrees.source_out_degree),
        batched("target-in-degree", degrees.target_in_degree),
        batched("degree-product", degrees.degree_product),
        batched("chance", degrees.arc_chance),
        *(batched(name, score).on_line_graph() for name, score in on_line_graph.items()),
    ]
