"""The collector's OPC UA server, read by node-opcua."""

import asyncio
import json
import os
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import paho.mqtt.publish as mqtt
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from host_tests.device.rig import Rig
from host_tests.support import peers
from host_tests.support.runtimes import ROOT
from tankpanel.firmware.links import figures
from tankpanel.tools.fleet.opcua.readings import tanks_in
from tankpanel.tools.fleet.store import Store

pytestmark = pytest.mark.slow

BIN = Path(sys.executable).parent
TIME = 1_797_000_000


async def four_tanks(folder):
    """One is good, one has no gauge, one is in doubt, and one has a typed level."""
    rig = Rig(str(folder))
    for number in (1, 2, 3, 4):
        await rig.plain(number, product="Diesel")
    await rig.run(5)
    rig.devices[2].fault, rig.devices[3].level_mm, rig.devices[4].fault = "silent", 4000, "silent"
    await rig.run(3)
    typed = {"level_mm": "2500", "water_level_mm": "0", "temp_c": "20"}
    await rig.panel.editor.change({"manual/4": typed})
    await rig.run(8)
    return [figures.tank_object(rig.panel, tank) | {"time": TIME} for tank in rig.panel.tanks()]


def certificate(folder, name, uri):
    key, subject = (
        rsa.generate_private_key(65537, 2048),
        x509.Name.from_rfc4514_string("CN=" + name),
    )
    now, names = datetime.now(UTC), [x509.UniformResourceIdentifier(uri), x509.DNSName("localhost")]
    made = x509.CertificateBuilder(subject, subject, key.public_key(), 1)
    made = made.not_valid_before(now - timedelta(1)).not_valid_after(now + timedelta(400))
    made = made.add_extension(x509.SubjectAlternativeName(names), False)
    made = made.add_extension(x509.KeyUsage(*[True] * 4, False, True, False, False, False), False)
    pem, paths = serialization.Encoding.PEM, [folder / (name + end) for end in (".pem", ".key")]
    paths[0].write_bytes(made.sign(key, hashes.SHA256()).public_bytes(pem))
    plain = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    paths[1].write_bytes(key.private_bytes(pem, *plain))
    return paths


@contextmanager
def collector(folder, *flags):
    """Gives the broker, a function that publishes as a panel, and one that reads the server."""
    broker_port, port = peers.free_port(), peers.free_port()
    command = [BIN / "tankpanel", "collect", "--broker", f"127.0.0.1:{broker_port}", *flags]
    command += ["--database", folder / "fleet.sqlite", "--opcua", port]

    def publish(messages, site="North"):
        about = {"site": site, "version": "1", "logs": {}}
        listed = [(f"tankpanel/a/{topic}", payload, 1) for topic, payload in messages]
        listed.append(("tankpanel/a/panel", json.dumps(about), 1))
        mqtt.multiple(listed, "127.0.0.1", broker_port)

    def read(*keys):
        script = [BIN / "node", "opcua.mjs", f"opc.tcp://127.0.0.1:{port}/", folder / "pki", *keys]
        told = subprocess.run(script, cwd=ROOT / "host_tests/wasm", capture_output=True, check=True)
        return json.loads(told.stdout.splitlines()[-1])

    with peers.mosquitto(folder, broker_port) as broker:
        with peers.process(command, port, stderr=subprocess.PIPE, text=True) as child:
            assert "collecting" in child.stderr.readline()
            table = Path(f"/proc/{child.pid}/net/tcp").read_text()
            assert f"0100007F:{port:04X} 00000000:0000" in table  # on loopback alone
            yield broker, publish, read
            child.terminate()
            assert child.wait(20) == 0


def messages_of(tanks):
    return [(f"tank/{tank['number']}", figures.to_json(tank)) for tank in tanks]


@peers.needs_mosquitto
def test_each_figure_has_its_unit_its_time_and_its_quality(tmp_path):
    tanks = asyncio.run(four_tanks(tmp_path))
    with collector(tmp_path) as (broker, publish, read):

        def site(name="North", count=4):
            found = read()
            return len(found.get("sites", {}).get(name, ())) == count and found

        def shown(tank, name):
            return tank[name]["value"], tank[name]["status"]

        publish(messages_of(tanks))
        found = peers.until(site)
        good, silent, doubted, typed = (found["sites"]["North"][f"T{n}"] for n in (1, 2, 3, 4))
        assert shown(good, "gross_kg") == (400_000, "Good") and good["product"]["value"] == "Diesel"
        assert good["gross_kg"]["id"].endswith(";s=a/1/gross_kg")
        assert datetime.fromisoformat(good["level_mm"]["time"]).timestamp() == TIME
        units = {name: good[name]["unit"] for name, _ in figures.ALL_VALUES}
        # The numbers are those of the OPC Foundation's table of UNECE codes.
        codes = [units[name]["unitId"] for name in ("gross_kg", "level_mm", "temp_c", "volume_m3")]
        assert codes == [4933453, 5066068, 4408652, 5067857]
        assert units["rho15"]["displayName"]["text"] == "kg/m³"
        assert shown(good, "vapour_kg") == (None, "BadNoData")
        assert shown(silent, "gross_kg") == shown(silent, "level_mm") == (None, "Bad")
        assert doubted["gross_kg"]["status"] == "UncertainSensorNotAccurate"
        assert shown(typed, "gross_kg") == (200_000, "UncertainSubstituteValue")
        assert found["write"].startswith("Bad") and found["admin"] != "done"

        publish([*messages_of([tanks[0] | {"name": "T9"}]), ("tank/2", b"")], "South")
        found = peers.until(lambda: site("South", 3))["sites"]
        assert list(found) == ["South"] and shown(found["South"]["T9"], "gross_kg")[0] == 400_000
        broker.kill()
        unheard = (None, "BadNoCommunication")
        peers.until(lambda: shown(read()["sites"]["South"]["T9"], "gross_kg") == unheard)


@peers.needs_mosquitto
def test_with_certificates_only_a_trusted_client_is_served(tmp_path):
    (clients := tmp_path / "clients").mkdir()
    own, key = certificate(tmp_path, "server", "urn:test:server")
    trusted, stranger = (certificate(tmp_path, name, "urn:test:client") for name in "ab")
    os.link(trusted[0], clients / "a.pem")
    flags = ("--opcua-certificate", own, "--opcua-key", key, "--opcua-clients", clients)
    with collector(tmp_path, *flags) as (_, publish, read):
        publish(messages_of(asyncio.run(four_tanks(tmp_path))[:1]))
        sites = peers.until(lambda: read(*trusted).get("sites"))
        assert sites["North"]["T1"]["gross_kg"]["value"] == 400_000
        assert "BadCertificateUntrusted" in read(*stranger)["refused"] and "refused" in read()


def test_what_the_server_refuses_to_start_with(cli, tmp_path):
    (own, key), (_, other) = (certificate(tmp_path, name, "urn:a") for name in "ab")
    (tmp_path / "none").mkdir()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        keys = f"--opcua {port} --opcua-clients none --opcua-certificate"
        for flags, said in (
            ("--opcua 70000", "give a port"),
            (f"--opcua {port}", "cannot listen"),
            (f"--opcua {port} --opcua-key {key}", "together"),
            (f"{keys} {key} --opcua-key {key}", "is not a certificate"),
            (f"{keys} {own} --opcua-key {own}", "is not an RSA key"),
            (f"{keys} {own} --opcua-key {other}", "is not the key of"),
            (f"{keys} {own} --opcua-key {key}", "has no client's certificate"),
        ):
            assert said in cli(f"collect --broker 127.0.0.1:{port} --seconds 0 {flags}", 2)


@pytest.mark.parametrize(("version", "value"), [("1.3.0", None), ("1.8.0", 480_000)])
def test_a_stored_database_gives_its_tanks(version, value, tmp_path):
    stored = (ROOT / "host_tests/formats" / version / "fleet.sqlite").read_bytes()
    (tmp_path / "fleet.sqlite").write_bytes(stored)
    with closing(Store(str(tmp_path / "fleet.sqlite"))) as store:
        store.put("panels", {"panel": "a"})
        store.put("tanks", {"panel": "a", "number": 1})
        store.run("UPDATE panels SET heard_at = 9999999999, status = 'online'")
        assert tanks_in(store)[0].readings()["gross_kg"].value == value
