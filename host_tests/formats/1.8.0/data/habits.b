1 8ec68fbf6e624234b842559c55b0ecf4 {"serial":2,"data":{"1":{"wiring":"b5e50b852b5fdb54","pulses":{},"rest":null,"level":9000000,"temps":{"0":20000,"1":20000,"2":20000,"3":20000,"4":20000}}}}
