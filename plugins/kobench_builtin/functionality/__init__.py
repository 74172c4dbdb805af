"""Built-in functionality."""
