"""Takes messages from the broker, and acknowledges each only once the database has it."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from .intake import TOPICS, Intake
from .proof import Prover
from .store import Store, StoreError

_BATCH = 500
_RETRY_S = 1.0


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    client_id: str  # the broker keeps what comes while the collector is away under this name
    user: str | None = None
    password: str | None = None
    authority: str | None = None  # a certificate's file; with one, TLS is used


class Collector:
    """After any failure both connections are made anew, and the broker repeats what it must."""

    def __init__(self, broker: Broker, database: str, tell: Callable[[str], None]) -> None:
        self._broker = broker
        self._database = database
        self._tell = tell
        self._said = ""
        self._is_subscribed = False
        self._arrived: list[mqtt.MQTTMessage] = []
        self.counts: Counter[str] = Counter(records=0, repeats=0, rejected=0)
        self.has_connected = False
        self.is_up_to_date = False  # it is connected, and the broker had nothing more for it

    def _say(self, text: str) -> None:
        if text != self._said:
            self._said = text
            self._tell(text)

    def _on_connect(
        self, client: mqtt.Client, _: object, __: object, reason: ReasonCode, ___: object
    ) -> None:
        if reason.is_failure:
            raise ConnectionError(str(reason))
        client.subscribe(TOPICS, 1)

    def _on_subscribe(
        self, _: object, __: object, ___: object, reasons: list[ReasonCode], ____: object
    ) -> None:
        if reasons[0].is_failure:
            raise ConnectionError(f"no subscription to {TOPICS}: {reasons[0]}")
        self.has_connected = self._is_subscribed = True
        self._say(f"collecting from {self._broker.host}:{self._broker.port}")

    def _client(self) -> mqtt.Client:
        broker = self._broker
        client = mqtt.Client(CallbackAPIVersion.VERSION2, broker.client_id, False, manual_ack=True)
        client.username_pw_set(broker.user, broker.password)
        if broker.authority:
            client.tls_set(broker.authority)
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_message = lambda _, __, message: self._arrived.append(message)
        client.connect(broker.host, broker.port)
        return client

    def _receive(self, client: mqtt.Client, wait_s: float) -> list[mqtt.MQTTMessage]:
        self._arrived, before = [], -1
        while before < len(self._arrived) < _BATCH:
            before = len(self._arrived)
            if client.loop(0 if before else wait_s) != mqtt.MQTT_ERR_SUCCESS:
                raise ConnectionError("the connection was lost")
        return self._arrived

    def _collect(self, store: Store, client: mqtt.Client, is_over: Callable[[], bool]) -> None:
        intake, prover, is_due = Intake(store), Prover(store), True
        while not is_over():
            messages = self._receive(client, 0 if is_due else 0.2)
            if messages or is_due:
                with store.transaction():
                    for message in messages:
                        intake.take(message.topic, bytes(message.payload), message.retain)
                    is_due = bool(prover.prove_some(5 if messages else 50) or messages)
                self.counts.update(intake.counts)
                intake.counts.clear()
            for message in messages:
                client.ack(message.mid, message.qos)
            self.is_up_to_date |= self._is_subscribed and len(messages) < _BATCH

    def run(self, is_over: Callable[[], bool]) -> None:
        while not is_over():
            store = client = None
            try:
                store = Store(self._database)
                client = self._client()
                self._collect(store, client, is_over)
            except (OSError, StoreError) as error:
                self.is_up_to_date = self._is_subscribed = False
                what = "the database" if isinstance(error, StoreError) else "the broker"
                self._say(f"{what}: {error}; trying again")
                time.sleep(_RETRY_S)
            finally:
                if client:
                    client.disconnect()
                if store:
                    store.close()
