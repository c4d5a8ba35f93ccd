"""The types say what the fields declare."""

import re
from typing import get_args, get_type_hints

import pytest

from host_tests.support.runtimes import ROOT
from tankpanel.calc import methods
from tankpanel.calc import types as calc_types
from tankpanel.calc.forms.fields import OPTIONAL, Choice, Number, Rows, Series
from tankpanel.calc.methods import types as method_types
from tankpanel.calc.methods.method import step_names
from tankpanel.firmware import links
from tankpanel.firmware.access import people
from tankpanel.firmware.access.types import Newcomer
from tankpanel.firmware.configuration import drafts, schema
from tankpanel.firmware.configuration import types as settings_types
from tankpanel.firmware.inventory import taking
from tankpanel.firmware.inventory.types import Entries
from tankpanel.firmware.links.mqtt.types import MqttSettings
from tankpanel.firmware.links.veeder.types import VeederSettings
from tankpanel.firmware.links.web.types import WebSettings
from tankpanel.firmware.measuring import diagnostics
from tankpanel.firmware.measuring.types import Probe
from tankpanel.firmware.records import KINDS
from tankpanel.tools.release import bundle
from tankpanel.tools.runtimes import LAYERS

NAMES = vars(calc_types) | vars(method_types)
FORMS = {
    settings_types.PanelOptions: [f for f in schema.fields_of("panel") if f.name[:6] != "relay_"],
    settings_types.TankSettings: schema.fields_of("tank"),
    settings_types.Profile: schema.fields_of("profile"),
    settings_types.Lab: schema.fields_of("lab"),
    settings_types.Upkeep: schema.fields_of("upkeep"),
    settings_types.ProductSettings: schema.fields_of("product"),
    settings_types.Belts: drafts.BELTS,
    settings_types.Cylinder: drafts.CYLINDER,
    settings_types.ConnectionSettings: schema.fields_of("connection"),
    settings_types.ModuleSettings: schema.fields_of("module"),
    settings_types.OutOfService: schema.fields_of("service"),
    settings_types.BookSettings: schema.fields_of("books"),
    Entries: taking.FIELDS,
    VeederSettings: links.kind("veeder").FIELDS,
    WebSettings: links.kind("web").FIELDS,
    MqttSettings: links.kind("mqtt").FIELDS,
    Probe: diagnostics.PROBE,
    Newcomer: (people.NAME, people.ROLE),
}


def assert_alike(record, fields):
    hints = get_type_hints(record)
    assert set(hints) - {"calibration"} == {field.name for field in fields}, record
    for field in fields:
        hint = hints[field.name]
        if field.default == OPTIONAL and not field.when:
            hint, nothing = get_args(hint)
            assert nothing is type(None), field.name
        elif type(None) in get_args(hint):
            hint = get_args(hint)[0]
        if isinstance(field, Rows):
            assert_alike(get_args(hint)[0], field.fields)
        elif isinstance(field, Number | Choice):
            kind = list[int] if isinstance(field, Series) else int
            assert hint == (str if isinstance(field, Choice) else kind), field.name


@pytest.mark.parametrize("record", FORMS, ids=lambda record: record.__name__)
def test_a_form_and_its_record_are_alike(record):
    assert_alike(record, FORMS[record])


@pytest.mark.parametrize("name", methods.NAMES)
def test_a_method_and_its_records_are_alike(name):
    method = methods.find(name)
    hints = get_type_hints(method.compute, localns=NAMES)
    assert_alike(hints["given"], method.fields)
    assert set(step_names(method.steps)) <= set(get_type_hints(hints["return"]))


def test_every_quantity_is_some_method_s_input():
    fields = [field for name in methods.NAMES for field in methods.find(name).fields]
    names = {inner.name for field in fields for inner in getattr(field, "fields", [field])}
    assert set(get_args(calc_types.Quantity)) <= names


def test_every_column_of_the_array_path_is_a_declared_figure():
    source = (ROOT / "calc/types.py").read_text("utf-8")
    source += (ROOT / "calc/methods/types.py").read_text("utf-8")
    declared = set(re.findall(r"(?m)^    (\w+): ", source))
    names = {name for part in get_args(calc_types.ColumnName) for name in get_args(part)}
    assert len(names) > 100
    assert {re.sub("^(size_of|rounded)_", "", name) for name in names} <= declared


def test_every_key_asked_for_by_get_is_declared():
    """mypy lets a wrong key in `get` pass, and at run time it would be a silent None."""
    paths = [path for layer in bundle.DEVICE_LAYERS for path in (ROOT / layer).rglob("*.py")]
    types = "".join(path.read_text("utf-8") for path in paths if path.name == "types.py")
    declared = set(re.findall(r"(?m)^    (\w+): ", types)) | {
        "good",
        "port",
        "no_link",
    }  # counters of the bus
    declared |= {"Authorization", *KINDS}  # of a request to the web view; and the logs
    for path in paths:
        assert set(re.findall(r'\.get\("(\w+)"[,)]', path.read_text("utf-8"))) <= declared, path


def test_any_is_written_only_at_the_borders():
    source = "".join(p.read_text("utf-8") for d in LAYERS for p in (ROOT / d).rglob("*.py"))
    excused = re.findall(r"(?m)^\s*(\w+).*ignore\[[^]]*explicit-any", source)
    assert sorted(excused) == ["Array", "Json", "Widget"]
