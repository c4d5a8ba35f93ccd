"""The hand-over of a shift. `summary` gathers what must be passed on, and `signing` records it."""
