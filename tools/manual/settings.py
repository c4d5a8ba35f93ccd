"""The list of the settings, with the explanation that the panel gives for each."""

from collections.abc import Iterator, Sequence

from ...calc.forms.fields import Field
from ...firmware import links
from ...firmware.configuration import schema
from ...firmware.network import options
from ...ui.text import explanations
from ...ui.text.words import Words

# A key of each kind of settings that has one form, and that form's title.
_SINGLE_FORMS = {
    "product/1": "products",
    "lab/1": "lab",
    "manual/1": "manual_values",
    "profile/1": "profiles",
    "connection/1": "connections",
    "module/1": "modules_title",
    "books": "group.books",
}


def _forms(t: Words) -> Iterator[tuple[str, Sequence[Field]]]:
    for key, owner in (("panel", "section.panel"), ("tank/1", "section.tank")):
        for group in schema.groups_of(key):
            title = t.phrases.get("group." + group.name) or t(group.name)
            yield f"{t(owner)}: {title}", group.fields
    for key, title in _SINGLE_FORMS.items():
        yield t(title), schema.fields_of(key)
    yield t("network"), options.FIELDS
    for name in links.NAMES:
        yield t("link_name." + name), links.kind(name).FIELDS


def as_markdown(t: Words) -> str:
    lines = ["# " + t("settings"), "", t("manual.settings_intro")]
    for title, fields in _forms(t):
        with_rows = [each for field in fields for each in (field, *getattr(field, "fields", ()))]
        if rows := explanations.explain(t, with_rows):
            table = [(t("manual.setting"), t("manual.purpose"), t("value")), ("---",) * 3, *rows]
            lines += ["", "## " + title, ""] + ["| " + " | ".join(row) + " |" for row in table]
    return "\n".join(lines) + "\n"
