"""From gauges to stocks: the wiring, the scan, each tank's measurement and its quality."""
