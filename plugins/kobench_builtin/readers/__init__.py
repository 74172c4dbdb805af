"""The built-in formats of network file.

Each `sniff` gives 1 where the content leaves no doubt, about 0.9 for an ending or a sure shape,
0.7 for a header, 0.5 for a likely shape, and 0.3 for an ending that the content belies.
"""

import kobench
from kobench_builtin import offering
from kobench_builtin.readers.graphs import cytoscape, edge_lists, gml, graphml
from kobench_builtin.readers.models import aeon, bnet, equations, ginml, sbml
from kobench_builtin.readers.models.maboss import bnd
from kobench_builtin.readers.tables import edge_table, gmt, matrix, mitab, sif


@offering.hook
def kobench_readers() -> list[kobench.Reader]:
    return [
        kobench.Reader("edge-table", edge_table.read, edge_table.sniff),
        kobench.Reader("matrix", matrix.read, matrix.sniff),
        kobench.Reader("sif", sif.read, sif.sniff),
        kobench.Reader("gmt", gmt.read, gmt.sniff),
        kobench.Reader("psi-mitab", mitab.read, mitab.sniff),
        kobench.Reader("networkx-edges", edge_lists.read_networkx, edge_lists.sniff_networkx),
        kobench.Reader("cytoscape-edges", edge_lists.read_cytoscape, edge_lists.sniff_cytoscape),
        kobench.Reader("graphml", graphml.read, graphml.sniff),
        kobench.Reader("gml", gml.read, gml.sniff),
        kobench.Reader("cyjs", cytoscape.read_cyjs, cytoscape.sniff_cyjs),
        kobench.Reader("cx2", cytoscape.read_cx2, cytoscape.sniff_cx2),
        kobench.Reader("bnet", bnet.read, bnet.sniff),
        kobench.Reader("booleannet", equations.read, equations.sniff),
        kobench.Reader("aeon", aeon.read, aeon.sniff),
        kobench.Reader("maboss", bnd.read, bnd.sniff),
        kobench.Reader("ginml", ginml.read, ginml.sniff),
        kobench.Reader("sbml-qual", sbml.read, sbml.sniff),
    ]
