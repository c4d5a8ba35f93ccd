"""One folder for each board, and the start-up that they share."""
