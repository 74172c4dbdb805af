"""What the commands return. Each type of result stands beside the view that shows it."""
