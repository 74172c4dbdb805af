"""For the authors of plugins: listing parts, starting a package, and checking it."""
