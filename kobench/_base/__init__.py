"""Errors, files, seeds and caching: nothing here knows about genes."""
