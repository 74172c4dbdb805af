"""The CSV files through which a predictor in any language gets graphs and returns scores."""
