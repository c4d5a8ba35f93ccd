1 8781bea87cd72cd6afa4f1775de8082a {"serial":1,"data":{"secret":"b521d450e52153e274bf7a6e1b8eb2f2b9fef1e612abf6a1512fe6a250e65afd"}}
