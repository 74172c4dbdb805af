"""The asv benchmarks. docs/speed.md says how to run them."""
