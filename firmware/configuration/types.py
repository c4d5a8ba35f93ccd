"""Each kind of section, as the fields of `schema` parse it."""

from collections.abc import Callable, Mapping
from typing import NotRequired, Protocol, TypeAlias, TypedDict

from ...calc.fixed import Fixed
from ...calc.methods.types import Pipe
from ...calc.types import Product, Sample, TankConstants, Texts
from ..records.types import AuditEntry, Change

Sections: TypeAlias = dict[str, Texts]  # by key, such as "tank/3"
Updates: TypeAlias = Mapping[str, Texts | None]  # None removes the section
Permit: TypeAlias = Callable[[str, bool], str]  # given a role and whether sealed: who acts


class StoredSettings(TypedDict):
    sections: Sections
    history: str
    entry: AuditEntry | None
    identities: NotRequired[dict[str, str]]
    former_names: NotRequired[dict[str, str]]


class PanelOptions(TypedDict):
    """Beside these there is a `relay_…` for each kind of alarm."""

    site_name: str | None
    utc_offset_h: Fixed
    shift_start_h: int
    shift_length: str
    logout_min: int
    document_error_pct: Fixed
    firm_name: str | None
    firm_details: str | None
    csv_delimiter: str
    baud: str
    parity: str
    stop_bits: str
    timeout_ms: int
    scan_ms: int
    stale_s: int
    scada_tcp: str
    scada_port: int
    scada_rtu: str
    scada_address: int
    scada_baud: str
    scada_parity: str
    scada_stop_bits: str
    horn_relay: int | None
    horn_module: str | None


class Norm(TypedDict):
    product: str
    norm_for: str
    season: str
    norm_kgt: Fixed
    norm_order: str
    tank_name: str | None


class Pipeline(Pipe):
    pipeline: str
    product: str
    temp_c: Fixed | None
    density_kgm3: Fixed | None


class BookSettings(TypedDict):
    norms: list[Norm] | None
    pipelines: list[Pipeline] | None
    chair: str | None
    members: str | None
    keeper: str | None


class Link(TypedDict):
    channel: str
    profile: str
    address: int
    source: str
    connection: str | None
    device_channel: int | None
    signal: str
    at_4ma: Fixed
    at_20ma: Fixed


class Witness(TypedDict):
    """A field that does not apply to its kind, or to its wiring, is None."""

    witness: str
    wired_to: str
    input_number: int
    connection: str | None
    profile: str | None
    address: int
    device_channel: int | None
    source: str
    bit: int | None
    bit_address: int
    switch_mm: Fixed
    tripped_when: str
    running_when: str
    wait_s: int
    second_offset_mm: Fixed
    second_gap_mm: Fixed


class Output(TypedDict):
    on_alarm: str
    module: str | None
    relay: int


class Instrument(TypedDict):
    measures: str
    model: str
    serial_number: str
    valid_until: str  # its last day, as 2027-12-31
    error_limit: Fixed  # in the unit of the setting that takes it
    stated_as: str
    certificate_number: str


class TankSettings(TankConstants):
    name: str
    product: str | None
    profile: str | None
    address: int
    water_gauged: str
    links: list[Link] | None
    connection: str | None
    device_channel: int | None
    point_heights_mm: list[Fixed] | None
    density_gauged: str
    density_height_mm: Fixed
    density_gap_kgm3: Fixed
    certified: str
    level_offset_mm: Fixed
    water_offset_mm: Fixed
    base_height_mm: Fixed | None
    high_high_mm: Fixed | None
    high_mm: Fixed | None
    low_mm: Fixed | None
    low_low_mm: Fixed | None
    water_high_mm: Fixed | None
    temp_high_c: Fixed | None
    temp_low_c: Fixed | None
    hysteresis_mm: Fixed
    hysteresis_c: Fixed
    delay_s: int
    lab_valid_h: int
    movement_mm: Fixed
    leak_lh: Fixed | None
    jump_mm: Fixed
    fastest_mms: Fixed
    pump_m3h: Fixed | None
    flow_through: str
    damping_s: int
    floor_mm: Fixed
    frozen_s: int
    temp_spread_c: Fixed
    density_drift_pct: Fixed
    comparison_days: int
    working_mm: Fixed | None
    target_warning_min: int
    critical_high_mm: Fixed | None
    inflow_m3h: Fixed | None
    response_min: Fixed | None
    proof_days: int
    instruments: list[Instrument] | None
    witnesses: list[Witness] | None
    outputs: list[Output] | None


Device: TypeAlias = Link | TankSettings | Witness  # each names a gauge


class ModuleSettings(TypedDict):
    connection: str | None
    address: int
    first_coil: int
    link_timeout_s: int


class OutOfService(TypedDict):
    person: str
    reason: str
    service_until: int
    level_mm: Fixed | None  # when it was taken out


class GaugePoint(TypedDict):
    source: str
    register: int
    data_type: str
    word_order: str
    scale: Fixed
    offset: Fixed
    error_value: int | None
    status_register: int | None
    status_bits: str
    status_mask: int
    status_good: int | None
    unit_register: int | None
    unit_bits: str | None
    unit_code_mm: int | None
    unit_code_m: int | None
    unit_codes: str | None


class Profile(TypedDict):
    function: str
    gap: int
    gauge_points: list[GaugePoint]
    reads: str | None
    select_register: int | None
    proof_register: int | None


class ConnectionSettings(TypedDict):
    protocol: str
    server: str
    serial_port: str
    baud: str
    parity: str
    stop_bits: str
    data_bits: str
    timeout_ms: int


class Lab(Sample):
    molar_mass: Fixed | None
    entered: int


class UpdateKey(TypedDict):
    update_key: str  # the SHA-256 of the owner's public key


class Upkeep(TypedDict):
    compared: int | None
    comparison_due: int | None
    comparison_verdict: str | None
    proof_tested: int | None
    proof_due: int | None
    proof_verdict: str | None
    proof_witness: str | None
    released_s: Fixed | None
    stopped_s: Fixed | None
    proof_covers: str | None


class ProductSettings(Product):
    colour: str
    usual_least_kgm3: Fixed | None
    usual_most_kgm3: Fixed | None


class TableRow(TypedDict):
    level_mm: Fixed
    volume_m3: Fixed


class Belts(TypedDict):
    dead_volume_m3: Fixed
    belts: list[TableRow]


class Cylinder(TypedDict):
    shape: str
    diameter_mm: Fixed
    length_mm: Fixed


class DraftEdit(TypedDict, total=False):
    """One stored edit of a table being typed; levels are in µm and volumes in µL."""

    clear: bool
    drop: int | None
    put: list[int]


class Beside(Protocol):
    """Changes outside the settings, which are stored with them in their audit entry."""

    @property
    def changes(self) -> list[Change]: ...
    def finish(self, entry: AuditEntry) -> None: ...
