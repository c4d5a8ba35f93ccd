1 ad81122bc847e38ac61a0c7b9645f749 {"serial":1,"data":[{"tank":2,"kind":"proof_due","person":"Shift 2","reason":"Cleaning","since":1797751828,"until":1798356628}]}
