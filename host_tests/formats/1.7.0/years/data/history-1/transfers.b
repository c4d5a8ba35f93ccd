1 39f3a61cb1a3ed76f492b3e543d557fd {"serial":6,"data":{}}
