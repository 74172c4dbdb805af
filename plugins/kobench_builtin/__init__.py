"""The parts that ship with kobench. They use its public API alone, like any plugin."""
