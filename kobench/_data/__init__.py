"""Graphs, networks and what is counted on them."""
