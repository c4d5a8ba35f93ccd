1 e3b5aadab531d6d45871aede610ca8fe {"serial":1,"data":{"secret":"a883ee1e7338a1add5a4982bb119845fe597e1b70add98ff50ee751e5bcdcd11"}}
