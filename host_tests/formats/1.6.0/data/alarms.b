1 adc2b0c923de99176317f33f3c7492a5 {"serial":3,"data":[{"tank":2,"kind":"high","since":1797742802,"active":true,"acknowledged":false,"figures":["level_mm","5000.4","4900.0"]}]}
