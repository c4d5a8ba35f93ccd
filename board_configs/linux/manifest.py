# For the base image. Beyond asyncio, the firmware needs no micropython-lib package.
include("$(MPY_DIR)/extmod/asyncio")
