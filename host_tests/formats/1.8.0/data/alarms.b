1 7561bd4950127b8daeb4df1ac97ec551 {"serial":1,"data":[{"tank":1,"kind":"gauge","since":1797755618,"active":false,"acknowledged":false,"figures":null}]}
