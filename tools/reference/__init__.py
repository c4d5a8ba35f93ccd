"""Reference values for a verification: a decimal oracle, and a metrologist's own cases."""
