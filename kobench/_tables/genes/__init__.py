"""Tables about a network's genes or pairs: labels, expression, attributes, groups and aliases."""
