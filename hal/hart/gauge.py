"""A HART device as a gauge: its variables are the channels, and its status is their quality."""

from ..gauges import Gauge
from ..modbus.master import BusError
from ..points import Point, decode
from .master import HartMaster
from .units import converted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock
    from ..modbus.master import Master

    Variables = dict[int, tuple[int, int, str]]  # by code: the unit, the float's bits, the quality


PV, QV = 246, 249
_MALFUNCTION, _MORE_STATUS, _OTHER_OUTSIDE, _PV_OUTSIDE = 0x80, 0x10, 0x02, 0x01
_MAINTENANCE, _UNFIT = 0x01, 0x04 | 0x08 | 0x10 | 0x20  # power, failure, off specification, check
_OLD_DATA, _STOOD_IN, _TRUNCATED, _NOT_KNOWN = 8, 14, 30, (2, 64)  # response codes
_UNUSED = (250, 0x30)  # the unit and the status of a variable that the device does not have


class Variable(Point):
    """`register` is its code. Its value is turned into the unit of the channel's `quantity`."""

    def __init__(self, code: int, quantity: str, one: int, scale: int, offset: int) -> None:
        super().__init__(code, "float32", "ABCD", scale, offset)
        self._quantity = quantity
        self._one = one

    def reading(self, unit: int, bits: int, quality: str) -> tuple[int | None, str]:
        value = decode(bits, "float32", self._one)
        if quality != "good" or value is None:
            return None, "device_fault" if quality == "good" else quality
        value = converted(value, unit, self._quantity, self._one)
        if value is None:
            return None, "unknown_unit"
        return value * self.scale // self._one + self.offset, "good"


def _of_status(status: int) -> str:
    """A variable's own: good and free; or manual, poor, bad, or at a limit."""
    return "good" if status >> 4 == 0b1100 else "at_limit" if status >> 6 == 3 else "device_fault"


class HartGauge(Gauge):
    wants_maintenance = False

    async def _dynamic(self, master: HartMaster, found: "Variables") -> bytes:
        reply = await master.command(self.address, 3)
        for index in range(min(4, (len(reply) - 6) // 5)):
            unit, bits = reply[6 + 5 * index], reply[7 + 5 * index : 11 + 5 * index]
            outside = reply[1] & (_OTHER_OUTSIDE if index else _PV_OUTSIDE)
            quality = "at_limit" if outside else "good"
            found.setdefault(PV + index, (unit, int.from_bytes(bits, "big"), quality))
        return reply

    async def _by_codes(self, master: HartMaster, codes: list[int], found: "Variables") -> bytes:
        reply = await master.command(self.address, 9, bytes(codes))
        for code, at in zip(codes, range(3, len(reply) - 7, 8)):
            if code >= PV and (reply[at + 2], reply[at + 7]) == _UNUSED:
                continue  # HART 6 may not know this code, so command 3 is asked
            has_stood_in = reply[0] == _STOOD_IN and reply[at] == PV + code
            if reply[at] == code or has_stood_in or code >= PV:  # PV may come under its own code
                outside = PV in (code, reply[at]) and reply[1] & _PV_OUTSIDE
                quality = "at_limit" if outside else _of_status(reply[at + 7])
                found[code] = reply[at + 2], int.from_bytes(reply[at + 3 : at + 7], "big"), quality
        return reply

    async def _variables(self, master: HartMaster) -> "Variables":
        """Command 9 where it can be had, since it gives each variable a status."""
        device = await master.identify(self.address)
        codes = sorted({channel.point.register for channel in self._channels})
        found: Variables = {}
        replies, most = [], device.most_variables
        asked = [code for code in codes if code < PV or device.knows_dynamic_codes] if most else []
        for at in range(0, len(asked), most or 1):
            replies.append(await self._by_codes(master, asked[at : at + most], found))
            if replies[-1][0] in _NOT_KNOWN and asked[-1] >= PV:
                device.knows_dynamic_codes = False
                return await self._variables(master)
        extended = 0
        for reply in replies:
            extended |= reply[2] if len(reply) > 2 else 0
        if any(PV <= code <= QV and code not in found for code in codes):
            replies.append(await self._dynamic(master, found))
        status = 0
        for reply in replies:
            if reply[0] not in (0, _OLD_DATA, _STOOD_IN, _TRUNCATED):
                raise BusError("exception", reply[0])
            status |= reply[1] | _MALFUNCTION * (reply[0] == _OLD_DATA)
        if status & _MORE_STATUS:
            more = await master.command(self.address, 48)
            extended |= more[8] if len(more) > 8 and most else 0  # HART 5 has no such byte
        self.wants_maintenance = bool(extended & _MAINTENANCE)
        if status & _MALFUNCTION or extended & _UNFIT:
            raise BusError("device_fault")
        return found

    async def poll(self, master: "Master", clock: "Clock") -> None:
        assert isinstance(master, HartMaster)
        at_ms, fault = clock.uptime_ms(), "exception"
        try:
            found = await self._variables(master)
        except BusError as error:
            found, fault = {}, error.fault
        for channel in self._channels:
            point = channel.point
            assert isinstance(point, Variable)
            said = found.get(point.register)
            channel.value, channel.quality = point.reading(*said) if said else (None, fault)
        self._conclude(fault in ("exception", "device_fault"), at_ms, clock)
