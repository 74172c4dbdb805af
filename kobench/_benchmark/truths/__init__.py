"""What predictors are judged against: the labels of each board."""
