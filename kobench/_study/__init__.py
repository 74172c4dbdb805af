"""Studying one real network: which of its genes and pairs matter."""
