"""Probing a network 512 times at once, one probe in each bit."""
