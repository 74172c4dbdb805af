"""The TOML files that kobench reads and writes."""
