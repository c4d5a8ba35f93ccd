# For the base image. hmac makes the codes of tickets and exports.
include("$(MPY_DIR)/extmod/asyncio")
require("hmac")
require("logging")
