"""Drawings of a tank, its tiles and cards, and charts."""
