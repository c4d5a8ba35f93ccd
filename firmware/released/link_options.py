"""`links.options`, which held the settings of every link in one place."""

from .. import links

FIELDS = {name: links.kind(name).FIELDS for name in links.NAMES}
SWITCHES = {name: links.kind(name).SWITCHES for name in links.NAMES}
