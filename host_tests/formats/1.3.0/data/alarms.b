1 fa69c514885dd60b5ba5b0e71bdfec26 {"serial":1,"data":[{"tank":2,"kind":"gauge","since":1797577484,"active":false,"acknowledged":false}]}
