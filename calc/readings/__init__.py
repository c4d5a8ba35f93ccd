"""The rules that turn the readings of gauges and tapes into a calculation's inputs."""
