"""Networks as nodes with ids, and edges with attributes."""
