"""The application, a package for each subject. `panel` wires them, and `supervision` runs them."""

from .released import forward

NAME = "tankpanel"
VERSION = "1.9.0"

# The folder of the read-only data that ships with the firmware.
DATA = __file__.replace("\\", "/").rsplit("/", 1)[0] + "/data/"

forward()
