"""Tests of board_configs/."""
