"""Working through a suite's scenarios, each of which may fail alone."""
