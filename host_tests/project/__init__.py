"""Tests of the whole tree: its layers, types, released names and documents."""
