"""The built-in formats of network file."""

import kobench
from kobench_builtin.readers import edge_table, graph_files, matrix, rule_files, sbml, sif


@kobench.hookimpl
def kobench_readers() -> list[kobench.Reader]:
    return [
        kobench.Reader("edge-table", edge_table.read, edge_table.sniff),
        kobench.Reader("matrix", matrix.read, matrix.sniff),
        kobench.Reader("sif", sif.read, sif.sniff),
        kobench.Reader("graphml", graph_files.read_graphml, graph_files.sniff_graphml),
        kobench.Reader("gml", graph_files.read_gml, graph_files.sniff_gml),
        kobench.Reader("bnet", rule_files.read_bnet, rule_files.sniff_bnet),
        kobench.Reader("aeon", rule_files.read_aeon, rule_files.sniff_aeon),
        kobench.Reader("sbml-qual", sbml.read, sbml.sniff),
    ]
