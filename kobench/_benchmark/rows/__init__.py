"""From a predictor to its row on a board: scoring, training and assessing."""
