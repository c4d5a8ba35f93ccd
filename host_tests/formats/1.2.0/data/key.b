1 af86990df8e25215cbba1d486c645dd2 {"serial":1,"data":{"secret":"bcd678ccc373c1623e05f9cc57476508ee9e8b331db13bf8bdaf75a0be436a04"}}
