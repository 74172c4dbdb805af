"""Users' files, from bytes to text, rows and columns: for networks, labels and thresholds."""
