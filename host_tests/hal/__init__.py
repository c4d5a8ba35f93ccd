"""Tests of hal/."""
