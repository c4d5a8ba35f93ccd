1 59314829858e43cd4cffbf1cce85006e {"serial":2,"data":[]}
