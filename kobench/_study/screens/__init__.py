"""`kobench screen`: model, start and treatments give runs, read-outs and findings."""
