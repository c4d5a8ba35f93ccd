1 881a9f9c6b8f2601f7ebddf62bc0274d {"site_file":1}
1 f89dc252cfab86ed0defc75c1c4162ac {"key":"link/web","texts":{"web":"yes","web_port":"8080"}}
1 748764fcb0f7eb56f12f7c11d5a7e15e {"key":"module/pumps","texts":{"address":"40","link_timeout_s":"10"}}
1 3f993ee3ee63f3866435c4ec32769e72 {"key":"panel","texts":{"site_name":"\u041d\u0435\u0444\u0442\u0435\u0431\u0430\u0437\u0430 \u00ab\u0421\u0435\u0432\u0435\u0440\u043d\u0430\u044f\u00bb","baud":"19200"}}
1 7371f28b4e8ac4cd95bcfb37438120a0 {"key":"product/\u0414\u0422","texts":{"standard":"r50","group":"products"}}
1 4d480c4845b3f3500d738bb331b7393c {"key":"tank/1","texts":{"name":"\u0420\u0412\u0421-1","product":"\u0414\u0422","shape":"vertical","standard":"r50","group":"products","profile":"Generic float","address":"1","point_heights_mm":"100 300 500 700 900","high_high_mm":"9500","instruments":[{"measures":"level","model":"Radar","serial_number":"007","valid_until":"2027-12-31","error_limit":"0.5","certificate_number":"=1+1"}],"outputs":[{"on_alarm":"high_high","module":"pumps","relay":"1"}],"table":"f694ec60f838efc4","certified":"yes"}}
1 ebc7384a1c683a09ab813ff96b2fa348 {"key":"tank/2","texts":{"name":"\u0420\u0412\u0421-2","product":"\u0414\u0422","shape":"vertical","method":"hydrostatic","standard":"r50","group":"products","profile":"Generic float","address":"2","point_heights_mm":"100 300 500 700 900","gravity_ms2":"9.8156","high_high_mm":"9500","table":"f694ec60f838efc4","certified":"yes"}}
1 39adb59143aa80dae13b54587f57548e {"table":"f694ec60f838efc4","count":2}
1 ee07eabb6b102a40d5234d6933558e6c {"rows":[[0,0],[10000000,1000000000000]]}
1 9252b8bc0672af4f0314f412329e9853 {"end":"f83eac552269c00e806c03e782af955bf3a164da0768583af9739c0fa2c324d4"}
