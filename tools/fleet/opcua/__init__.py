"""The fleet's stock by OPC UA, with asyncua. It is loaded only when `collect --opcua` asks for it.

`readings` says what each tank shows, `nodes` puts that into the address space, `server` runs it,
and `certificates` decides who may connect.
"""
