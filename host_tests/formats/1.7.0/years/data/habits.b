1 8333d8cf0f2c50386c32bcc1b2fdbeb8 {"serial":4,"data":{"1":{"wiring":"b5e50b852b5fdb54","pulses":{},"rest":null,"level":5300000,"temps":{"0":20000,"1":20000,"2":20000,"3":20000,"4":20000}}}}
