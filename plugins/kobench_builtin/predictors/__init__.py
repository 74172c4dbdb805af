"""The built-in predictors: the paper's nine, the usual measures, and those that do better."""

import functools

import kobench
from kobench_builtin import offering
from kobench_builtin.predictors import (
    attribute_node,
    attribute_pair,
    betweenness,
    boosted,
    clustering,
    controls,
    cores,
    degrees,
    flow,
    known_labels,
    learned,
    lineage,
    overlap,
    reasons,
    records,
    share,
    signed,
    slack,
    walks,
)

batched = functools.partial(kobench.Predictor, batched=True)
of_the_paper = functools.partial(batched, baseline=True)
on_labels = functools.partial(kobench.Predictor, needs=["labels"])
# `kobench rank` chooses among the predictors that give reasons.
by_targets = functools.partial(kobench.Predictor, uses=["on"], explain=reasons.by_targets)
by_expression = functools.partial(
    kobench.Predictor, needs=["attributes.expression"], explain=reasons.by_expression, baseline=True
)
by_paths = functools.partial(kobench.Predictor, uses=["on", "phenotype"], explain=reasons.by_paths)


@offering.hook
def kobench_node_predictors() -> list[kobench.Predictor]:
    predictors = [
        of_the_paper("out-degree", degrees.out_degree),
        of_the_paper("in-degree", degrees.in_degree),
        of_the_paper("degree-sum", degrees.degree_sum),
        of_the_paper("degree-difference", degrees.degree_difference),
        of_the_paper("betweenness", betweenness.betweenness),
        batched("reverse-pagerank", walks.reverse_pagerank),
        batched("reach", walks.reach),
        batched("chance", degrees.node_chance),
        batched("k-core", cores.k_core),
        batched("clustering", clustering.clustering),
        batched("neighbourhood-overlap", clustering.neighbourhood_overlap),
        batched("module-density", clustering.module_density),
        batched("slack", slack.slack),
        by_targets("share", share.share, batched=True),
        by_paths("flow", flow.flow, batched=True),
        by_targets("signed-share", signed.signed_share, needs=["signs"]),
        by_paths("signed-flow", signed.signed_flow, needs=["signs", "phenotype"]),
        batched("is-on", controls.is_on, needs=["on"], baseline=True),
        batched("learned-node", learned.learned_node, fit=learned.fit_node),
        on_labels("propagation", known_labels.propagation, fit=known_labels.fit_propagation),
        on_labels(
            "boosted-node",
            boosted.boosted_node,
            fit=boosted.fit_node,
            explain=reasons.by_neighbours,
        ),
        by_expression("expression", controls.expression),
        kobench.Predictor(
            "attribute-node",
            attribute_node.attribute_node,
            fit=attribute_node.fit,
            needs=["labels", "attributes"],
            explain=reasons.by_neighbours,
        ),
        kobench.Predictor(
            "attribute-node-no-network",
            attribute_node.attribute_node,
            fit=attribute_node.fit_without_network,
            needs=["labels", "attributes"],
            baseline=True,
            description="A control that ignores the graph: `attribute-node` on attributes alone.",
        ),
    ]
    return records.added_to(predictors, "node")


@offering.hook
def kobench_pair_predictors() -> list[kobench.Predictor]:
    predictors = [
        of_the_paper("out-overlap", overlap.out_overlap),
        of_the_paper("in-overlap", overlap.in_overlap),
        of_the_paper("replacement-centrality", betweenness.replacement_centrality),
        of_the_paper(
            "evolutionary-distance",
            lineage.evolutionary_distance,
            needs=["lineage or attributes.identity"],
        ),
        batched("common-targets", overlap.common_targets),
        batched("adamic-adar", overlap.adamic_adar),
        batched("resource-allocation", overlap.resource_allocation),
        batched("chance", degrees.pair_chance),
        batched("shared-slack", slack.shared_slack),
        by_targets("joint-share", share.joint_share, batched=True),
        batched("joint-flow", flow.joint_flow, uses=["on", "phenotype"]),
        by_paths("leaky-joint-flow", flow.leaky_joint_flow, batched=True),
        by_targets("signed-joint-share", signed.signed_joint_share, needs=["signs"]),
        by_paths("signed-joint-flow", signed.signed_joint_flow, needs=["signs", "phenotype"]),
        batched("both-on", controls.both_on, needs=["on"], baseline=True),
        batched("preferential-attachment", controls.preferential_attachment, baseline=True),
        batched("learned-pair", learned.learned_pair, fit=learned.fit_pair),
        on_labels(
            "boosted-pair",
            boosted.boosted_pair,
            fit=boosted.fit_pair,
            explain=reasons.by_shared_neighbours,
        ),
        by_expression("lower-expression", controls.lower_expression),
        kobench.Predictor(
            "attribute-pair",
            attribute_pair.attribute_pair,
            fit=attribute_pair.fit,
            needs=["attributes"],
            explain=attribute_pair.reasons,
        ),
        kobench.Predictor(
            "attribute-pair-no-network",
            attribute_pair.attribute_pair,
            fit=attribute_pair.fit_without_network,
            needs=["attributes"],
            baseline=True,
            description="A control that ignores the graph: `attribute-pair` on attributes alone.",
        ),
        on_labels(
            "label-degree",
            known_labels.label_degree,
            fit=known_labels.fit_label_degree,
            baseline=True,
        ),
    ]
    return records.added_to(predictors, "pair")


@offering.hook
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
