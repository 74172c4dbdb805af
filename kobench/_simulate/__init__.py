"""From a scenario to networks, and from networks to the outcomes of knock-outs."""
