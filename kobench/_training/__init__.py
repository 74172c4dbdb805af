"""Fitting a predictor to several folds, so that no fold learns from another."""
