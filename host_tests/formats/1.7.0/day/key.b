1 861d67dd8cf79aa578ce1ea7d2e85cd3 {"serial":1,"data":{"secret":"4108d0f87b2442b30b1a3d2327fda9d69e61a0b2cf0a895f8ce30742e823f90b"}}
