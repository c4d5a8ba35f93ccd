"""Records that leave the panel: how an export is written, signed, read back and recomputed."""
