"""The plugin contract, and finding, loading and calling plugins."""
