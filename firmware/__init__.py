"""The application: scanning, settings, storage, alarms, transfers, journal, access, outputs."""

NAME = "tankpanel"
VERSION = "1.0.0"

# The folder of the read-only data that ships with the firmware.
DATA = __file__.replace("\\", "/").rsplit("/", 1)[0] + "/data/"
