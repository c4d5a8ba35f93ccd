"""Figures and records as text, in both languages. The command line uses these modules too."""
