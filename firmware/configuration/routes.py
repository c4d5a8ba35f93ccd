"""Rules for the ways to gauges: a serial port has one user, and a device fits its connection."""

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .types import Device, Profile, Sections, TankSettings


_ADDRESSES = {"tcp": (0, 255), "hart": (0, 63)}


def addresses_of(protocol: str) -> tuple[int, int]:
    """The lowest and the highest."""
    return _ADDRESSES.get(protocol, (1, 247))


def ports_taken(sections: "Sections") -> dict[str, str]:
    """The serial ports that connections have, and the name of each one's."""
    taken: dict[str, str] = {}
    for key in sorted(sections):
        if port := key.startswith("connection/") and sections[key].get("serial_port"):
            if port in taken:
                raise Refusal("port_taken", text=taken[port])
            taken[port] = key[len("connection/") :]
    return taken


def check_ports(sections: "Sections") -> None:
    taken = ports_taken(sections)
    if "scada" in taken and sections.get("panel", {}).get("scada_rtu") == "yes":
        raise Refusal("port_taken", text="Modbus RTU")
    for key, tank in sections.items() if "gauge" in taken else ():
        devices = [tank] + tank.get("links", []) if key.startswith("tank/") else []
        devices = [device for device in devices if "profile" in device]
        devices += [row for row in tank.get("witnesses", []) if "address" in row]
        devices += [tank] * key.startswith("module/")
        if any("connection" not in device for device in devices):
            raise Refusal("port_taken", text=tank.get("name") or key[len("module/") :])
    servers = [texts["server"] for texts in sections.values() if "server" in texts]
    if len({server + ":502" * (":" not in server) for server in servers}) < len(servers):
        raise Refusal("repeated", name="server")


def check_address(connection: str | None, address: int, sections: "Sections") -> str:
    """Returns the protocol by which that device is reached."""
    if connection and "connection/" + connection not in sections:
        raise Refusal("no_such_connection", text=connection)
    protocol: str = sections["connection/" + connection]["protocol"] if connection else "rtu"
    low, high = addresses_of(protocol)
    if not low <= address <= high:
        raise Refusal("out_of_range", name="address", value=address, low=low, high=high)
    return protocol


def check_devices(
    tank: "TankSettings", find_profile: "Callable[[str], Profile]", sections: "Sections"
) -> None:
    devices: list[Device] = [tank]
    devices += tank["links"] or ()
    devices += [row for row in tank["witnesses"] or () if row["wired_to"] != "input"]
    for device in devices:
        name = device["profile"]
        protocol = check_address(device["connection"], device["address"], sections)
        if not name and device is not tank and protocol == "hart":
            raise Refusal("other_protocol", text=device["connection"] or "")
        if name:
            profile = find_profile(name)
            if (profile["function"] == "hart") != (protocol == "hart"):
                raise Refusal("other_protocol", text=name)
            if (profile["select_register"] is None) != (device["device_channel"] is None):
                is_wanted = device["device_channel"] is None
                raise Refusal("channel_wanted" if is_wanted else "channel_unwanted", text=name)
