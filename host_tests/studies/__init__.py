"""Long runs, each with a make target of its own. The tests run short versions of some."""
