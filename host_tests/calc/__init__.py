"""Tests of calc/."""
