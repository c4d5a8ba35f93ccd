"""The I²C chips of the Waveshare boards: port expander, touch controller and clock."""

from ..clock import Clock, to_calendar, to_unix

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import I2C


class Expander:
    """CH422G. Its eight I/O pins change direction together, and each command is an I²C address."""

    _MODE, _OUTPUTS, _INPUTS, _OPEN_DRAIN = 0x24, 0x38, 0x26, 0x23
    _DRIVE_IO = 0x01

    def __init__(self, i2c: "I2C", outputs: int, sinks: int) -> None:
        self._i2c = i2c
        self._outputs = outputs
        self._sinks = sinks
        self._send(self._OPEN_DRAIN, sinks)
        self._send(self._OUTPUTS, outputs)
        self._send(self._MODE, self._DRIVE_IO)

    def _send(self, command: int, value: int) -> None:
        self._i2c.writeto(command, bytes((value,)))

    def set_io(self, pin: int, high: bool) -> None:
        self._outputs = self._outputs & ~(1 << pin) | high << pin
        self._send(self._OUTPUTS, self._outputs)

    def set_oc(self, pin: int, high: bool) -> None:
        self._sinks = self._sinks & ~(1 << pin) | high << pin
        self._send(self._OPEN_DRAIN, self._sinks)

    def read_io(self, pin: int) -> bool:
        """The pins are inputs for the length of one read, and driven again straight after."""
        self._send(self._MODE, 0)
        try:
            return bool(self._i2c.readfrom(self._INPUTS, 1)[0] >> pin & 1)
        finally:
            self._send(self._MODE, self._DRIVE_IO)


class Touch:
    """GT911 at 0x5D, first finger only."""

    _ADDRESS, _STATUS, _POINT = 0x5D, 0x814E, 0x8150

    def __init__(self, i2c: "I2C") -> None:
        self._i2c = i2c
        self._state = (0, 0, False)

    def read(self) -> tuple[int, int, bool]:
        """x, y, and whether a finger is down. A bus error counts as a release."""
        x, y, _ = self._state
        try:
            status = self._i2c.readfrom_mem(self._ADDRESS, self._STATUS, 1, addrsize=16)[0]
            if status & 0x80:
                if status & 0x0F:
                    point = self._i2c.readfrom_mem(self._ADDRESS, self._POINT, 4, addrsize=16)
                    x, y = point[0] | point[1] << 8, point[2] | point[3] << 8
                self._state = (x, y, bool(status & 0x0F))
                self._i2c.writeto_mem(self._ADDRESS, self._STATUS, b"\0", addrsize=16)
        except OSError:
            self._state = (x, y, False)
        return self._state


class BatteryClock(Clock):
    """PCF85063, read at start and then hourly. If its oscillator has stopped, time is unset."""

    _ADDRESS, _SECONDS, _STOPPED = 0x51, 0x04, 0x80
    _REREAD_MS = 3_600_000

    def __init__(self, i2c: "I2C") -> None:
        super().__init__()
        self._i2c = i2c
        self._read_at_ms = -self._REREAD_MS
        super().set(0)

    def now(self) -> int:
        if self.uptime_ms() - self._read_at_ms >= self._REREAD_MS:
            self._read_at_ms = self.uptime_ms()
            self._follow_chip()
        return super().now()

    def _follow_chip(self) -> None:
        try:
            raw = self._i2c.readfrom_mem(self._ADDRESS, self._SECONDS, 7)
        except OSError:
            return  # keep the time we have; at start that is "not set"
        second, minute, hour, day, _, month, year = ((b >> 4) * 10 + (b & 15) for b in raw)
        if not raw[0] & self._STOPPED and 1 <= month <= 12:
            self._take(to_unix(2000 + year, month, day, hour, minute, second))

    def set(self, unix: int) -> None:
        year, month, day, hour, minute, second = to_calendar(unix)
        fields = (second, minute, hour, day, (unix // 86_400 + 4) % 7, month, year % 100)
        self._i2c.writeto_mem(
            self._ADDRESS, self._SECONDS, bytes(n // 10 << 4 | n % 10 for n in fields)
        )
        self._take(unix)

    def _take(self, unix: int) -> None:
        """The processor's clock gets it too, in UTC, since TLS dates certificates by that one."""
        year, month, day, hour, minute, second = to_calendar(unix)
        try:
            import machine

            machine.RTC().datetime((year, month, day, 0, hour, minute, second, 0))
        except (ImportError, AttributeError):
            pass  # the Identity screen tells what an image lacks
        super().set(unix)
