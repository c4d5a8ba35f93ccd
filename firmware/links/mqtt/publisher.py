"""Connects to the broker, and keeps it told of the tanks and supplied with the records."""

import binascii

from ....calc.cast import cast
from ....hal.network.tcp import Connection, NoLink
from ...network.options import host_and_port
from ...records.history import RESTORED
from ...storage.memo import Memo
from ...storage.shapes import whole
from ..figures import to_json
from ..link import Link
from .outbox import KINDS, Outbox
from .plain import Plain
from .session import Session, SessionError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ....calc.types import Values
    from ...storage.types import Shape
    from ..types import Host, Message
    from .sparkplug import Sparkplug
    from .types import Delivered, MqttSettings


_CONNECT_MS = 10_000
_FIRST_RETRY_MS, _LONGEST_RETRY_MS = 1000, 60_000
_IN_FLIGHT = 8
_SHAPE: "Shape" = {"to": str, "sure": {"*": whole}, "blobs": [str], "tanks": [int], "births": whole}


class Publisher(Link):
    def __init__(self, panel: "Host", values: "Values", memo: Memo | None = None) -> None:
        super().__init__("connections", "records_sent", "records_waiting")
        self._panel = panel
        self._settings = cast("MqttSettings", values)
        self._memo = memo or Memo(panel.board.files, "mqtt", panel.history.health, _SHAPE)
        self._session: Session | None = None
        self._has_begun = False
        self._span: tuple[str, int, int] | None = None
        self._messages: Iterator[Message | None] | None = None
        self._last_id = self._cycle = 0
        self._queue: list[int] = []  # the tanks that are due
        self._told: dict[int, tuple[object, int]] = {}  # each one's standing, and when it is due

    def _resume(self, name: str) -> None:
        """What another broker or another name has had is of no account."""
        panel, settings = self._panel, self._settings
        self.address, self._to = name, settings["mqtt_server"] + " " + name
        kept: Delivered = {"to": self._to, "sure": {}, "blobs": [], "tanks": [], "births": 0}
        if self._memo.data and self._memo.data["to"] == self._to:
            kept = self._memo.data
        self._root = f"tankpanel/{name}/"
        self.outbox = Outbox(panel.history, kept["sure"], kept["blobs"])
        self._plain = Plain(panel, self._root, kept["tanks"])
        self._sparkplug: Sparkplug | None = None
        if settings["mqtt"] == "sparkplug":
            from . import sparkplug

            self._sparkplug = sparkplug.Sparkplug(
                panel, settings["mqtt_group"], name, kept["births"]
            )
        self._format = self._sparkplug or self._plain

    def _remember(self) -> None:
        kept: Delivered = {
            "to": self._to,
            "sure": self.outbox.sure,
            "blobs": self.outbox.blobs,
            "tanks": self._plain.numbers,
            "births": self._sparkplug.births if self._sparkplug else 0,
        }
        self._memo.keep(kept)
        self._panel.history.retention.note_exported(self.outbox.sure["tickets"])

    def send_all_again(self) -> None:
        """For a collector that came late, or has lost its data."""
        self._panel.access.require("installer")
        if self.address:
            self.outbox = Outbox(self._panel.history, {}, [])
            self.outbox.begin()
            self._span = self._messages = None
            self._remember()

    async def connect(self) -> None:
        panel, settings = self._panel, self._settings
        name = settings["mqtt_id"] or panel.key.panel_id
        if not name:
            raise SessionError("no_name")
        if name != self.address:
            self._resume(name)
        authority = binascii.a2b_base64((settings["mqtt_authority"] or "").encode("utf-8"))
        host, port = host_and_port(settings["mqtt_server"], 8883 if authority else 1883)
        connection = await Connection.open(host, port, panel.clock, _CONNECT_MS, authority)
        login = settings["mqtt_user"], settings["mqtt_password"]
        try:
            self._session = Session(
                connection, panel.clock, "tp" + name, self._format.will(), login
            )
        except OSError:
            connection.close()
            raise

    def _begin(self, session: Session) -> None:
        self._has_begun, self.state = True, "online"
        self.counters["connections"] += 1
        self._span = self._messages = None
        self._queue, self._told, self._cycle = [], {}, -1
        self.outbox.begin()
        self._format.begin(session)
        notes = self._panel.history.health.ledger.notes
        restored = {kind: notes[RESTORED + kind] for kind in KINDS if RESTORED + kind in notes}
        if restored:  # so that a collector knows these records for another unit's
            session.publish(self._root + "restored", to_json(dict(restored)), True)

    def _tell_of_the_scan(self, session: Session) -> None:
        """A tank is due at its period, and at once if its quality or its alarms have changed."""
        panel, now_ms = self._panel, self._panel.clock.uptime_ms()
        self._format.tell_panel(session)
        alarms = [(alarm.tank, alarm.kind) for alarm in panel.alarms.listed() if alarm.active]
        for tank in panel.scanner.in_order():
            own = [kind for number, kind in alarms if number == tank.number]
            standing = panel.grader.quality(tank.live), tank.live.doubts, own
            told = self._told.get(tank.number)
            if not told or told[0] != standing or now_ms >= told[1]:
                self._told[tank.number] = standing, now_ms + 1000 * self._settings["mqtt_period_s"]
                self._queue.append(tank.number)
        self.counters["records_waiting"] = self.outbox.waiting()
        self._remember()

    def _send_a_record(self, session: Session) -> bool:
        """Returns whether there is more to do at once."""
        if self._span and not self._messages:
            if self._last_id in session.unacknowledged:
                return True
            self.outbox.acknowledged(*self._span)
            self._span = None
        if not (self._span and self._messages):
            self._span = self.outbox.next_span()
            if not self._span:
                self.outbox.settle(self._panel.clock.uptime_ms())
                return False
            self._messages = self.outbox.messages(*self._span)
        try:
            if message := next(self._messages):
                self._last_id = session.publish(self._root + message[0], *message[1:])
                self.counters["records_sent"] += message[0].startswith("record")
        except StopIteration:
            self._messages = None
        return True

    def step(self) -> bool:
        """One small piece of work. Returns whether there is more; raises when the link is lost."""
        session, panel = self._session, self._panel
        assert session
        for payload in session.poll():
            self._format.hear(session, payload)
        if not (session.is_accepted and session.has_room(_IN_FLIGHT)):
            return True
        # The clock too starts a round, since a scan that has stalled makes its figures stale.
        cycle = panel.cycles + panel.clock.uptime_ms() // 5000
        if not self._has_begun:
            self._begin(session)
        elif self._queue:
            if tank := panel.scanner.tanks.get(self._queue.pop(0)):
                self._format.tell_tank(session, tank)
            if not self._queue:  # so that the records get their turn, however busy the tanks are
                self._send_a_record(session)
        elif cycle != self._cycle:
            self._cycle = cycle
            self._tell_of_the_scan(session)
        else:
            return self._send_a_record(session)
        return True

    def drop(self, error: BaseException) -> None:
        if isinstance(error, (NoLink, SessionError)):
            self.state = error.fault
        else:
            is_secure = self._settings["mqtt_authority"] and not self._has_begun
            self.state = "tls_failed" if is_secure else "lost"
        if self._session:
            self._session.close()
        self._session, self._has_begun = None, False
        if self.address:
            self.counters["records_waiting"] = self.outbox.waiting()

    async def run(self) -> None:
        panel, retry_ms = self._panel, _FIRST_RETRY_MS
        while not panel.cycles or panel.scanner.is_starting():
            await panel.clock.sleep_ms(100)
        while True:
            began_ms = panel.clock.uptime_ms()
            try:
                await self.connect()
                while True:
                    await panel.clock.sleep_ms(5 if self.step() else 100)
            except BaseException as error:
                if self._has_begun and panel.clock.uptime_ms() - began_ms > _CONNECT_MS:
                    retry_ms = _FIRST_RETRY_MS
                self.drop(error)
                if not isinstance(error, (OSError, SessionError)):
                    raise
            await panel.clock.sleep_ms(retry_ms)
            retry_ms = min(2 * retry_ms, _LONGEST_RETRY_MS)
