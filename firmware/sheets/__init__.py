"""Reading tables as people save them, as a stream, on the panel and on the PC alike."""
