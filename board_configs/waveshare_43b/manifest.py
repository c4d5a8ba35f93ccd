# For the base image. hmac makes the codes of tickets and exports;
# mip is what installs a bundle over a network.
include("$(MPY_DIR)/extmod/asyncio")
require("hmac")
require("logging")
require("mip")
