"""Logical models."""
