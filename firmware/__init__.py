"""The application, a package for each subject. `panel` wires them, and `supervision` runs them."""

NAME = "tankpanel"
VERSION = "1.4.2"

# The folder of the read-only data that ships with the firmware.
DATA = __file__.replace("\\", "/").rsplit("/", 1)[0] + "/data/"

if __file__.endswith(".py"):  # a compiled bundle has a small file at each old path instead
    from .released import forward

    forward()
