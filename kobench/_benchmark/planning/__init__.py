"""Checking a suite and reading its files, before any work starts."""
