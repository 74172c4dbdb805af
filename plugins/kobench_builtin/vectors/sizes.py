"""How wide the two kinds of vector are."""

WORDS = 8
LANES = 64 * WORDS
WIDTH = 32
