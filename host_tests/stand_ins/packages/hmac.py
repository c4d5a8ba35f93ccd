"""For a MicroPython that was built without micropython-lib's hmac: RFC 2104, for short keys."""


class _Mac:
    def __init__(self, digest):
        self.digest = lambda: digest


def new(key, msg, digestmod):
    block = key + bytes(64 - len(key))
    inner = digestmod(bytes(byte ^ 0x36 for byte in block) + msg).digest()
    return _Mac(digestmod(bytes(byte ^ 0x5C for byte in block) + inner).digest())
