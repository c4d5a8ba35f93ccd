"""Product on the move: receipts and dispatches, movements that nobody opened, and leaks."""
