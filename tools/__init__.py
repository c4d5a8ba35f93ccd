"""The PC side: the `tankpanel` command, the simulator, reports, bundling and benchmarks."""
