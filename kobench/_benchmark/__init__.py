"""Benchmarking. `run` takes each scenario through `plan`, `simulate`, `score` and `rank`."""
