1 35ba00623b8d65daedd83b2f73bfacd8 {"serial":1,"data":{"secret":"28f89742ec0e2f7c4af2c5f9d6487bdc7983de8c7e6cd695c333b63222ebdef3"}}
