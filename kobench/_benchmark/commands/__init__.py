"""The commands `run`, `compare`, `export`, `sweep` and `data`."""
