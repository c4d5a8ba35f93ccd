# For the base image. Beyond asyncio, the firmware needs no micropython-lib package;
# mip is what installs a bundle over a network.
include("$(MPY_DIR)/extmod/asyncio")
require("mip")
