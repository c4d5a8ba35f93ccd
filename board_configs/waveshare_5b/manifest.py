# The same base image as the 4.3B's.
include("$(MPY_DIR)/extmod/asyncio")
require("hmac")
require("logging")
require("mip")
