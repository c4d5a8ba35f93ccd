"""Screens, widgets, theme, fonts and wording. They show state and call services.

`words`, `report`, `exports` and `rail_forms` need no LVGL, and the command line uses them too.
"""

FOLDER = __file__.replace("\\", "/").rsplit("/", 1)[0] + "/"
