"""MaBoSS: the .bnd file with the nodes and their rates, and the .cfg file with the parameters."""
