1 9544c440ff2aed8b72b569ef2d8f4780 {"serial":1,"data":[{"tank":1,"kind":"movement","since":1797746989,"active":false,"acknowledged":false,"figures":["movement_mm","-70.0","5.0"]}]}
