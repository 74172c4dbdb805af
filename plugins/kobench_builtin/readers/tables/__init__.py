"""Networks in rows and columns."""
