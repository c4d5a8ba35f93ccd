"""The publisher against Mosquitto and paho, and Sparkplug against Eclipse's own decoder."""

import json
import shutil
import subprocess

import pytest

from host_tests.support import peers, runtimes
from host_tests.support.peers import EVERY_RUNTIME, Subscriber, free_port, until
from tankpanel.firmware.links.mqtt import FIELDS

pytestmark = [pytest.mark.slow, peers.needs_mosquitto]
SPARKPLUG = """
const codec = require("sparkplug-payload").get("spBv1.0");
const plain = (key, value) => value && value.low !== undefined ? value.toNumber() : value;
const rebirth = {metrics: [{name: "Node Control/Rebirth", type: "Boolean", value: true}]};
const given = process.argv[1];
console.log(given ? JSON.stringify(codec.decodePayload(Buffer.from(given, "hex")), plain)
                  : JSON.stringify(Buffer.from(codec.encodePayload(rebirth)).toString("hex")));
"""


def settings(port, **more):
    return {
        "mqtt": "json",
        "mqtt_server": f"localhost:{port}",
        "mqtt_id": "p",
        "mqtt_period_s": "1",
    } | more


def numbers(subscriber, log):
    found = [json.loads(m.payload) for m in subscriber.every if m.topic.endswith("record/" + log)]
    return [each["record"]["n"] for each in found]


@pytest.mark.parametrize("runtime", EVERY_RUNTIME)
def test_records_made_while_the_broker_is_away_come_after_a_restart(runtime, tmp_path):
    port, folder = free_port(), tmp_path / "panel"
    links = {"mqtt": settings(port), "hold_ms": 200}
    with peers.mosquitto(tmp_path, port) as broker, Subscriber(port) as first:
        with peers.linked_panel(runtime, folder, **links) as order:
            until(lambda: numbers(first, "tickets") == [1] and numbers(first, "snapshots"))
            order("remove 2")
            until(lambda: first.payload("tankpanel/p/tank/2") == b"")
            until(lambda: b'"tickets":1' in (folder / "data/mqtt.a").read_bytes())
            broker.kill()
            order("ticket")
            order("hour")
            state = order("state mqtt")
            assert state["state"] in ("lost", "unreachable")
    with peers.mosquitto(tmp_path, port), Subscriber(port) as second:
        with peers.linked_panel(runtime, folder, **links) as order:
            until(lambda: numbers(second, "tickets"))
            until(lambda: not order("state mqtt")["records_waiting"])
            last = second.json("tankpanel/p/panel")["logs"]["snapshots"]
            until(
                lambda: (
                    {*numbers(first, "snapshots"), *numbers(second, "snapshots")}
                    >= {*range(1, last + 1)}
                )
            )
            assert numbers(second, "tickets") == [2] and last >= 3
        until(lambda: second.payload("tankpanel/p/status") == b"offline")
        with Subscriber(port) as late:
            assert (
                late.payload("tankpanel/p/status") == b"offline"
                and late.json("tankpanel/p/tank/1")["number"] == 1
            )


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
@pytest.mark.parametrize("runtime", EVERY_RUNTIME)
def test_login_and_tls(runtime, tmp_path):
    def certificate(name):
        command = f"openssl req -x509 -newkey rsa:2048 -nodes -keyout {name}.key -out {name}.pem"
        command += " -subj /CN=localhost"
        subprocess.run(
            [*command.split(), "-addext", "subjectAltName=DNS:localhost"],
            cwd=tmp_path,
            check=True,
            capture_output=True,
        )
        return FIELDS[5].of_file((tmp_path / f"{name}.pem").read_bytes())

    port, ours, others = free_port(), certificate("ours"), certificate("others")
    subprocess.run(
        ["mosquitto_passwd", "-b", "-c", tmp_path / "users", "panel", "pass word"], check=True
    )
    secure = [
        f"password_file {tmp_path}/users",
        f"certfile {tmp_path}/ours.pem",
        f"keyfile {tmp_path}/ours.key",
    ]
    sound = settings(
        port, mqtt_tls="yes", mqtt_authority=ours, mqtt_user="panel", mqtt_password="pass word"
    )
    with peers.mosquitto(tmp_path, port, *secure):
        for change, expected in (
            ({"mqtt_authority": others}, "tls_failed"),
            ({"mqtt_server": f"127.0.0.1:{port}"}, "tls_failed"),  # not the certificate's name
            ({"mqtt_password": "wrong"}, "wrong_login"),
            ({}, "online"),
        ):
            with peers.linked_panel(runtime, tmp_path / "panel", mqtt=sound | change) as order:
                assert until(lambda: {order("state mqtt")["state"]} - {"starting", "off"}) == {
                    expected
                }
                until(lambda: change or order("state mqtt")["records_sent"])  # noqa: B023


def eclipse(payload=b""):
    command = [runtimes.BIN / "node", "-e", SPARKPLUG, *[payload.hex()] * bool(payload)]
    return json.loads(subprocess.check_output(command, cwd=runtimes.ROOT / "host_tests/wasm"))


def metrics(payload):
    found = eclipse(payload)
    return {metric["name"]: metric["value"] for metric in found["metrics"]}, found.get("seq")


@pytest.mark.parametrize("runtime", EVERY_RUNTIME)
def test_sparkplug(runtime, tmp_path):
    port, topic = free_port(), "spBv1.0/tankpanel/{}/p".format
    with peers.mosquitto(tmp_path, port), Subscriber(port) as host:
        with peers.linked_panel(
            runtime, tmp_path / "panel", mqtt=settings(port, mqtt="sparkplug")
        ) as order:
            birth, sequence = metrics(host.payload(topic("NBIRTH")))
            expected = {
                "bdSeq": 0,
                "Node Control/Rebirth": False,
                "Tank 1/level_mm": 6125.4,
                "Tank 3/gross_kg": 400_000,
            }
            assert birth.items() >= expected.items() and sequence == 0
            order("silent 3")
            data, sequence = metrics(host.payload(topic("NDATA")))
            assert (data["Tank 3/gross_kg"], data["Tank 3/quality"], sequence > 0) == (
                None,
                "invalid",
                True,
            )
            assert set(data) <= set(birth) and "Tank 3/name" not in data
            del host.last[topic("NBIRTH")]
            host.client.publish(topic("NCMD"), bytes.fromhex(eclipse()), 1)
            again, sequence = metrics(host.payload(topic("NBIRTH")))
            assert (again["bdSeq"], again["Tank 3/level_mm"], sequence) == (0, None, 0)
            until(lambda: numbers(host, "tickets"))
        assert metrics(host.payload(topic("NDEATH")))[0] == {"bdSeq": 0}
        assert "tankpanel/p/status" not in host.last
