"""Every setting, declared once, in groups that say who may change it and whether it is sealed."""

from ...calc.cast import cast
from ...calc.forms import inputs
from ...calc.forms.fields import OPTIONAL, Choice, Number, Rows, Text, Whole, parse
from ...calc.forms.inputs import SAMPLE
from ...calc.refusal import Refusal
from ...calc.tank_stock import DOCUMENT_ERROR_PCT
from ...hal.points import ORDERS, TYPES
from ..network.options import Server

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
    from ...calc.types import Texts
    from .types import Link, TankSettings


MAX_TANKS = 16
MAX_POINTS = 12
POINT_CHANNELS = tuple(f"temp{n + 1}" for n in range(MAX_POINTS))
CHANNELS = ("level", "water", "pressure") + POINT_CHANNELS + ("density", "vapour")
TANK_ALARMS = (
    "high_high",
    "high",
    "low",
    "low_low",
    "water",
    "temp",
    "gauge",
    "lab_stale",
    "crosscheck",
    "no_mass",
    "leak",
    "movement",
    "doubt",  # stands for each of `trust.DOUBTS`
    "comparison_due",
    "target",
    "fast_inflow",
    "overfill_plan",
    "proof_due",
    "high_switch",
    "witness",
    "service_rise",
    "service_overdue",
    "certificate_due",
)
PANEL_ALARMS = ("storage", "clock", "software", "task", "scada", "module")
WITH_HIGH_HIGH = (
    "high_switch",
    "service_rise",
)  # they release its relay, and have none of their own
TANK_RELAYS = tuple(kind for kind in TANK_ALARMS if kind not in WITH_HIGH_HIGH)
MAX_RELAYS = 32  # of one module


class Group:
    def __init__(self, name: str, role: str, sealed: bool, fields: "Sequence[Field]") -> None:
        self.name = name
        self.role = role
        self.sealed = sealed
        self.fields = fields


class Reference(Text):
    """The name of something else that is stored: its editor offers what there is."""


class Date(Text):
    """A day, typed as 31.12.2027 or 2027-12-31, and held in the second form."""

    def parse(self, text: str) -> str:
        parts = text.strip().split(" ")[0].replace("-", ".").split(".")
        parts = parts if len(parts[0]) == 4 else list(reversed(parts))
        if (
            len(parts) != 3
            or len(parts[0]) != 4
            or "".join(parts).strip("0123456789")
            or "" in parts
        ):
            raise Refusal("not_a_date", name=self.name, text=text)
        year, month, day = [int(part) for part in parts]
        if not (2000 <= year < 2100 and 1 <= month <= 12 and 1 <= day <= 31):
            raise Refusal("no_such_date")
        from ..calendar import from_typed

        from_typed(year, month, day, 0, 0)
        return f"{year}-{month:02d}-{day:02d}"


BAUDS = "1200 2400 4800 9600 19200 38400 57600 115200"
SERIAL_MODBUS, NETWORKED = ("protocol", "rtu", "ascii"), ("protocol", "tcp", "rtu_tcp", "ascii_tcp")


def _serial(prefix: str, when: "Sequence[str]" = ()) -> "tuple[Field, ...]":
    return (
        Choice(prefix + "baud", BAUDS, "9600", when),
        Choice(prefix + "parity", "none even odd", "none", when),
        Choice(prefix + "stop_bits", "1 2", "1", when),
    )


def _relay(alarm: str) -> Choice:
    return Choice("relay_" + alarm, "none 1 2", "1" if alarm == "high_high" else "none")


_LOOP = ("signal", "loop")
_WITH_DENSITY = ("density_gauged", "check", "use")
_CONNECTION = Reference("connection", 24, OPTIONAL)  # with none, the gauge is on the main bus
_DEVICE_CHANNEL = Whole("device_channel", "0", "255", OPTIONAL)
_LINK = (
    Choice("channel", " ".join(CHANNELS)),
    Reference("profile", 24),
    Whole("address", "0", "255"),
    Text("source", 16),
    _CONNECTION,
    _DEVICE_CHANNEL,
    Choice("signal", "value loop", "value"),
    Number("at_4ma", "-1000000", "1000000", None, _LOOP),
    Number("at_20ma", "-1000000", "1000000", None, _LOOP),
)
_POINT = (
    Text("source", 16),
    Whole("register", "0", "65534"),
    Choice("data_type", " ".join(TYPES), "float32"),
    Choice("word_order", " ".join(ORDERS), "ABCD"),
    Number("scale", "-1000000", "1000000", "1"),
    Number("offset", "-1000000", "1000000", "0"),
    Whole("error_value", "0", "4294967295", OPTIONAL),
    Whole("status_register", "0", "65534", OPTIONAL),
    Choice("status_bits", "16 32", "16"),
    Whole("status_mask", "1", "4294967295", "65535"),
    Whole("status_good", "0", "4294967295", OPTIONAL),
    Whole("unit_register", "0", "65535", OPTIONAL),
    Choice("unit_bits", "16 32", OPTIONAL),
    Whole("unit_code_mm", "0", "65535", OPTIONAL),
    Whole("unit_code_m", "0", "65535", OPTIONAL),
    Choice("unit_codes", "density", OPTIONAL),
)
_RTU = ("scada_rtu", "yes")
_ON_A_BUS, _BY_PROFILE = ("wired_to", "coil", "discrete", "profile"), ("wired_to", "profile")
_SWITCH, _PUMP, _SECOND = ("witness", "switch"), ("witness", "pump"), ("witness", "second_level")
_WITNESS = (
    Choice("witness", "switch second_level pump meter"),
    Choice("wired_to", "input coil discrete profile"),
    Whole("input_number", "1", "16", None, ("wired_to", "input")),
    Reference("connection", 24, OPTIONAL, _ON_A_BUS),
    Reference("profile", 24, None, _BY_PROFILE),
    Whole("address", "0", "255", None, _ON_A_BUS),
    Whole("device_channel", "0", "255", OPTIONAL, _BY_PROFILE),
    Text("source", 16, None, _BY_PROFILE),
    Whole("bit", "0", "31", OPTIONAL, _BY_PROFILE),
    Whole("bit_address", "0", "65535", None, ("wired_to", "coil", "discrete")),
    inputs.level("switch_mm", None, _SWITCH),
    Choice("tripped_when", "open closed", "open", _SWITCH),
    Choice("running_when", "closed open", "closed", _PUMP),
    Whole("wait_s", "10", "3600", "120", _PUMP),
    Number("second_offset_mm", "-5000", "5000", "0", _SECOND),
    Number("second_gap_mm", "1", "1000", "30", _SECOND),
)
_OUTPUT = (
    Choice("on_alarm", " ".join(TANK_RELAYS), "high_high"),
    Reference("module", 24, OPTIONAL),  # with none, the relay is the board's
    Whole("relay", "1", str(MAX_RELAYS)),
)
# What an instrument of the register measures, and the setting that takes its limit.
LIMIT_OF = {
    "table": "table_error_pct",
    "level": "level_error_mm",
    "water": "water_error_mm",
    "temp": "temp_error_c",
    "density": "density_error_kgm3",
    "density_temp": "density_temp_error_c",
    "pressure": "pressure_error_pct",
    "vapour": "vapour_error_pa",
    "computer": "computer_error_pct",
}
_INSTRUMENT = (
    Choice("measures", "table level water temp density density_temp pressure vapour computer"),
    Text("model", 24),
    Text("serial_number", 20),
    Date("valid_until", 20),
    Number("error_limit", "0", "10000"),
    Choice("stated_as", "limit expanded", "limit"),
    Text("certificate_number", 32),
)
CERTIFICATE_WARNING_S = 31 * 86400
INSTRUMENTS = Rows("instruments", _INSTRUMENT, 0, 24)
MOLAR_MASS = Number("molar_mass", "28", "100", OPTIONAL)  # a sample does not know its tank's group

PANEL = (
    Group(
        "site",
        "installer",
        False,
        (
            Text("site_name", 40, OPTIONAL),
            Number("utc_offset_h", "-12", "14", "3"),
            Whole("shift_start_h", "0", "23", "8"),
            Choice("shift_length", "8 12 24", "12"),
            Whole("logout_min", "1", "60", "5"),
            inputs.percent("document_error_pct", DOCUMENT_ERROR_PCT),
        ),
    ),
    Group(
        "papers",
        "installer",
        False,
        (
            Text("firm_name", 80, OPTIONAL),
            Text("firm_details", 120, OPTIONAL),
            Choice("csv_delimiter", "semicolon comma", "semicolon"),
        ),
    ),
    Group(
        "bus",
        "installer",
        False,
        _serial("")
        + (
            Whole("timeout_ms", "20", "2000", "300"),
            Whole("scan_ms", "200", "5000", "1000"),
            Whole("stale_s", "5", "120", "15"),
        ),
    ),
    Group(
        "scada",
        "installer",
        False,
        (
            Choice("scada_tcp", "no yes", "no"),
            Whole("scada_port", "1", "65535", "502", ("scada_tcp", "yes")),
            Choice("scada_rtu", "no yes", "no"),
            Whole("scada_address", "1", "247", "1", _RTU),
        )
        + _serial("scada_", _RTU),
    ),
    Group(
        "relays",
        "installer",
        False,
        [
            Whole("horn_relay", "1", str(MAX_RELAYS), OPTIONAL),
            Reference("horn_module", 24, OPTIONAL),
        ]
        + [_relay(alarm) for alarm in TANK_RELAYS + PANEL_ALARMS],
    ),
)
OVERFILL: "tuple[Number, ...]" = (
    inputs.level("critical_high_mm", OPTIONAL),
    Number("inflow_m3h", "0.001", "100000", OPTIONAL),
    Number("response_min", "0", "1440", OPTIONAL),
)
TANK = (
    Group("naming", "installer", False, (Text("name", 12), Text("product", 20, OPTIONAL))),
    Group("construction", "installer", True, inputs.CONSTRUCTION + (inputs.BOTTOM,)),
    Group("product", "installer", True, inputs.PRODUCT + inputs.VESSEL),
    Group(
        "gauge",
        "installer",
        True,
        (
            _CONNECTION,
            Reference("profile", 24, OPTIONAL),
            Whole("address", "0", "255", "1"),
            Choice("water_gauged", "yes no", "yes"),
            Rows("links", _LINK, 0, len(CHANNELS)),
            _DEVICE_CHANNEL,
            Choice("density_gauged", "no check use", "no", ("method", "static")),
            inputs.level("density_height_mm", None, _WITH_DENSITY),
        ),
    ),
    Group("points", "installer", True, (inputs.POINT_HEIGHTS,)),
    Group("pressure", "installer", True, inputs.PRESSURE_SENSOR),
    Group("pontoon", "installer", True, inputs.PONTOON + inputs.SHELL),
    Group("errors", "installer", True, inputs.ERRORS + inputs.EXPANSION),
    Group(
        "table",
        "installer",
        True,
        (Text("table", 16, OPTIONAL), Choice("certified", "yes no fitted", "yes")),
    ),
    Group(
        "tie",
        "installer",
        True,
        (
            Number("level_offset_mm", "-5000", "5000", "0"),
            Number("water_offset_mm", "-5000", "5000", "0"),
            inputs.level("base_height_mm", OPTIONAL),
        ),
    ),
    Group(
        "alarms",
        "installer",
        False,
        (
            inputs.level("high_high_mm", OPTIONAL),
            inputs.level("high_mm", OPTIONAL),
            inputs.level("low_mm", OPTIONAL),
            inputs.level("low_low_mm", OPTIONAL),
            inputs.level("water_high_mm", OPTIONAL),
            inputs.liquid_temperature("temp_high_c", OPTIONAL),
            inputs.liquid_temperature("temp_low_c", OPTIONAL),
            Number("hysteresis_mm", "0", "500", "10"),
            Number("hysteresis_c", "0", "10", "0.5"),
            Whole("delay_s", "0", "600", "3"),
            Whole("lab_valid_h", "1", "8760", "72"),
            Number("movement_mm", "1", "500", "5"),
            Number("leak_lh", "0.1", "10000", OPTIONAL),
            inputs.level("working_mm", OPTIONAL),
            Whole("target_warning_min", "0", "120", "5"),
        ),
    ),
    Group("overfill", "installer", False, OVERFILL + (Whole("proof_days", "30", "730", "180"),)),
    Group("instruments", "installer", False, (INSTRUMENTS,)),
    Group("witnesses", "installer", False, (Rows("witnesses", _WITNESS, 0, 4),)),
    Group("outputs", "installer", False, (Rows("outputs", _OUTPUT, 0, 8),)),
    Group(
        "checks",
        "installer",
        False,
        (
            Number("jump_mm", "5", "1000", "25"),
            Number("fastest_mms", "0.1", "500", "20"),
            Number("pump_m3h", "0.1", "100000", OPTIONAL),
            Choice("flow_through", "no yes", "no"),
            Whole("damping_s", "1", "600", "60"),
            Number("floor_mm", "0", "3000", "500"),
            Whole("frozen_s", "10", "86400", "30"),
            Number("temp_spread_c", "2", "200", "20"),
            Number("density_drift_pct", "0.05", "20", "0.2", inputs.HYDROSTATIC),
            Number("density_gap_kgm3", "0.1", "200", "2", _WITH_DENSITY),
            Whole("comparison_days", "30", "1830", "365"),
        ),
    ),
    Group(
        "display", "installer", True, (inputs.DENSITY_UNIT, Choice("air_weight", "no yes", "no"))
    ),
)
PROFILE = (
    Group(
        "profile",
        "installer",
        True,
        (
            Choice("function", "4 3 hart", "4"),
            Whole("gap", "0", "50", "0"),
            Rows("gauge_points", _POINT, 1, 32),
            Choice("reads", "apart wide", OPTIONAL),
            Whole("select_register", "0", "65535", OPTIONAL),
            Whole("proof_register", "0", "65535", OPTIONAL),
        ),
    ),
)
CONNECTION = (
    Group(
        "connection",
        "installer",
        True,
        (
            Choice("protocol", "tcp rtu_tcp ascii_tcp rtu ascii hart", "tcp"),
            Server("server", 64, None, NETWORKED),
            Choice("serial_port", "spare scada gauge", None, SERIAL_MODBUS + ("hart",)),
        )
        + _serial("", SERIAL_MODBUS)
        + (
            Choice("data_bits", "7 8", "7", ("protocol", "ascii")),
            Whole("timeout_ms", "20", "5000", "1000"),
        ),
    ),
)
MODULE = (
    Group(
        "module",
        "installer",
        False,
        (
            _CONNECTION,
            Whole("address", "0", "255"),
            Whole("first_coil", "0", "65500", "0"),
            Whole("link_timeout_s", "5", "120"),  # the module's own, after which it releases all
        ),
    ),
)
REASON = (Text("person", 24), Text("reason", 40))  # for taking a tank or an alarm out of use
_SERVICE = REASON + (
    Whole("service_until", "0", "9999999999"),
    inputs.level("level_mm", OPTIONAL),
)
LAB = (
    Group(
        "lab", "operator", False, SAMPLE + (MOLAR_MASS, Whole("entered", "0", "9999999999", "0"))
    ),
)
_PROOF_VERDICTS = "passed too_slow not_stopped unseen no_release switch_failed timeout_failed"
_UPKEEP = (
    Whole("compared", "0", "9999999999", OPTIONAL),
    Whole("comparison_due", "0", "9999999999", OPTIONAL),
    Choice("comparison_verdict", "within exceeded", OPTIONAL),
    Whole("proof_tested", "0", "9999999999", OPTIONAL),
    Whole("proof_due", "0", "9999999999", OPTIONAL),
    Choice("proof_verdict", _PROOF_VERDICTS, OPTIONAL),
    Text("proof_witness", 24, OPTIONAL),
    Number("released_s", "0", "1000000", OPTIONAL),
    Number("stopped_s", "0", "1000000", OPTIONAL),
    Text("proof_covers", 16, OPTIONAL),  # a checksum of the switch and the modules that it tested
)
COLOURS = "amber straw olive green teal violet rose brown black"
_PRODUCT = (
    (Choice("colour", COLOURS, "amber"),)
    + inputs.PRODUCT
    + (
        inputs.liquid_density("usual_least_kgm3", OPTIONAL),
        inputs.liquid_density("usual_most_kgm3", OPTIONAL),
    )
)
MANUAL_FIELDS = (
    inputs.level("level_mm", OPTIONAL),
    inputs.level("water_level_mm", OPTIONAL),
    inputs.liquid_temperature("temp_c", OPTIONAL),
    Number("pressure_pa", "0", "1000000", OPTIONAL),
    Number("vapour_pressure_pa", "-100000", "1000000", OPTIONAL),
)
_NORM = (
    Text("product", 20),
    Choice("norm_for", "storage receipt carriage"),
    Choice("season", "all summer winter", "all"),
    inputs.NORM,
    Text("norm_order", 40),
    Text("tank_name", 12, OPTIONAL),
)
_PIPELINE = (
    (Text("pipeline", 20), Text("product", 20))
    + inputs.PIPE
    + (Number("temp_c", "-50", "300", OPTIONAL), inputs.pipe_density(OPTIONAL))
)
_BOOKS = (
    Rows("norms", _NORM, 0, 96),
    Rows("pipelines", _PIPELINE, 0, 32),
    Text("chair", 40, OPTIONAL),
    Text("members", 120, OPTIONAL),
    Text("keeper", 40, OPTIONAL),
)

# A section's key is its kind, or its kind and a name: "panel", "tank/3", "profile/My gauge".
_KINDS = {
    "panel": PANEL,
    "tank": TANK,
    "profile": PROFILE,
    "connection": CONNECTION,
    "module": MODULE,
    "service": (Group("service", "installer", False, _SERVICE),),
    "lab": LAB,
    "manual": (Group("manual", "operator", False, MANUAL_FIELDS),),
    "air": (Group("air", "operator", False, (Number("air_temp_c", "-60", "60"),)),),
    "upkeep": (Group("upkeep", "operator", False, _UPKEEP),),  # its services ask for more
    "product": (Group("catalogue", "installer", False, _PRODUCT),),
    "books": (Group("books", "installer", False, _BOOKS),),
    "car": (Group("car", "installer", True, (Text("table", 16),)),),
    "key": (Group("key", "installer", True, (Text("update_key", 64),)),),  # its fingerprint
}
OF_A_TANK = ("tank", "lab", "manual", "air", "upkeep", "service")
_FIELDS = {kind: [f for group in groups for f in group.fields] for kind, groups in _KINDS.items()}
_SEALED = {field.name for group in TANK if group.sealed for field in group.fields}
# These count for nothing, so that a tank stored before there was such a setting keeps its checksum.
_AS_BEFORE = {
    "bottom": "dry",
    "density_gauged": "no",
    "vapour_gauged": "no",
    "shell": "no",
    "density_unit": "kgm3",
    "air_weight": "no",
    "least_level_mm": "500",
    "hold_band_mm": "50",
    "vessel_sensor": "no",
    "sensor_height_error_mm": "0",
    "gas_density_error_kgm3": "0",
}


def groups_of(key: str) -> "Sequence[Group]":
    kind, _, name = key.partition("/")
    numbered = kind in OF_A_TANK
    if kind not in _KINDS or (kind in ("panel", "books")) == bool(name) or len(name) > 24:
        raise Refusal("unknown_field", text=key)
    if numbered and name not in [str(n + 1) for n in range(MAX_TANKS)]:
        raise Refusal("too_many_tanks", high=MAX_TANKS)
    return _KINDS[kind]


def fields_of(key: str) -> "Sequence[Field]":
    return _FIELDS[key.partition("/")[0]]


def sealed_texts(texts: "Texts") -> "Texts":
    sealed = texts.copy()  # most are, and taking out is quicker than putting in
    for name in texts:
        if name not in _SEALED or texts[name] == _AS_BEFORE.get(name):
            del sealed[name]
    return sealed


def wanted_channels(tank: "TankSettings") -> list[str]:
    names = ["level"] + ["water"] * (tank["water_gauged"] == "yes")
    names += ["pressure"] * (tank["method"] == "hydrostatic")
    names += POINT_CHANNELS[: len(tank["point_heights_mm"] or ())]
    names += ["density"] * (tank["density_height_mm"] is not None)
    has_sensor = tank["vapour_gauged"] == "yes" or tank.get("vessel_sensor") not in (None, "no")
    return names + ["vapour"] * has_sensor


def sources_of(tank: "TankSettings") -> "list[tuple[str, Link | TankSettings, str]]":
    """Each channel; what names its device, which is its link or else the tank; and its point."""
    links = {link["channel"]: link for link in tank["links"] or ()}
    return [
        (name, links[name], links[name]["source"]) if name in links else (name, tank, name)
        for name in wanted_channels(tank)
    ]


def has_own_alpha(texts: "Texts") -> bool:
    """Whether a tank's αs is other than its document's, which it otherwise follows."""
    field = inputs.GAUGE_ALPHA.under(texts)
    return texts.get(field.name, field.default) != field.default


def tank_settings(texts: "Texts") -> "TankSettings":
    return cast("TankSettings", parse(_FIELDS["tank"], texts))
