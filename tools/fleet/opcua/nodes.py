"""The address space: Objects → Sites → a site → a tank → its figures."""

import asyncio
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, datetime

from asyncua import Node, Server, ua

from ....calc.forms.units import unit_of
from ....ui.text.words import Words
from .readings import FIGURES, TEXTS, Reading, Tank

NAMESPACE = "urn:tankpanel:fleet"
_UNIT_LIST = "http://www.opcfoundation.org/UA/units/un/cefact"
# Each unit's code in UN/CEFACT Recommendation 20.
_UNIT_CODES = {"mm": "MMT", "c": "CEL", "m3": "MTQ", "kgm3": "KMQ", "kg": "KGM", "pct": "P1"}


class AddressSpace:
    """A node's id is a text: `HISTORY/NUMBER` for a tank, and `HISTORY/NUMBER/FIGURE` under it."""

    def __init__(self, server: Server, namespace: int) -> None:
        self._server = server
        self._namespace = namespace
        self._words = Words("en")
        self._sites: dict[str, Node] = {}
        self._shown: dict[str, Tank] = {}
        self._names: dict[str, str] = {}  # as its panel has it; two panels of a site may share one
        self._places: dict[str, tuple[str, str]] = {}  # each tank's site, and its name there

    def _id(self, text: str) -> ua.NodeId:
        return ua.NodeId(ua.String(text), ua.Int16(self._namespace))

    def _name(self, text: str) -> ua.QualifiedName:
        return ua.QualifiedName(text, self._namespace)

    async def begin(self) -> None:
        objects = self._server.nodes.objects
        self._root = await objects.add_folder(self._id("sites"), self._name("Sites"))

    def _unit(self, name: str) -> ua.EUInformation:
        code, symbol = _UNIT_CODES[unit_of(name)], ua.LocalizedText(self._words.unit(name))
        number = ua.Int32(int.from_bytes(code.encode("ascii"), "big"))
        return ua.EUInformation(ua.String(_UNIT_LIST), number, symbol, symbol)

    async def _add_variable(self, tank: str, name: str) -> None:
        is_figure, item = name in FIGURES, ua.AddNodesItem()
        item.RequestedNewNodeId, item.BrowseName = self._id(f"{tank}/{name}"), self._name(name)
        item.NodeClass, item.ParentNodeId = ua.NodeClass.Variable, self._id(tank)
        item.ReferenceTypeId = _standard(ua.ObjectIds.HasComponent)
        kind = ua.ObjectIds.AnalogUnitType if is_figure else ua.ObjectIds.BaseDataVariableType
        item.TypeDefinition = _standard(kind)
        item.NodeAttributes = attributes = ua.VariableAttributes()
        attributes.DisplayName = ua.LocalizedText(name)
        attributes.Description = ua.LocalizedText(
            self._words.phrases.get("web." + name) or self._words(name)
        )
        attributes.DataType = _standard(ua.ObjectIds.Double if is_figure else ua.ObjectIds.String)
        attributes.AccessLevel = attributes.UserAccessLevel = ua.Byte(
            ua.AccessLevel.CurrentRead.mask
        )
        attributes.ValueRank = ua.Int32(ua.ValueRank.Scalar)
        (await self._server.iserver.isession.add_nodes([item]))[0].StatusCode.check()
        if is_figure:
            node, title = self._server.get_node(item.RequestedNewNodeId), "EngineeringUnits"
            place, unit = self._id(f"{tank}/{name}/unit"), self._unit(name)
            kind_id = _standard(ua.ObjectIds.EUInformation)
            await node.add_property(place, ua.QualifiedName(title), unit, datatype=kind_id)

    async def _add_tank(self, key: str, site: str, name: str) -> None:
        await (await self._site(site)).add_object(self._id(key), self._name(name))
        for each in TEXTS + FIGURES:
            await self._add_variable(key, each)

    async def _move_tank(self, key: str, site: str, name: str) -> None:
        """Its variables stay, and so do the subscriptions to them."""
        node, old_site = self._server.get_node(self._id(key)), self._places[key][0]
        for attribute, value in (
            (ua.AttributeIds.BrowseName, self._name(name)),
            (ua.AttributeIds.DisplayName, ua.LocalizedText(name)),
        ):
            await node.write_attribute(attribute, ua.DataValue(ua.Variant(value)))
        await self._sites[old_site].delete_reference(node, ua.ObjectIds.HasComponent)
        await (await self._site(site)).add_reference(node, ua.ObjectIds.HasComponent)

    async def _site(self, name: str) -> Node:
        if name not in self._sites:
            self._sites[name] = await self._root.add_object(
                self._id("site:" + name), self._name(name)
            )
        return self._sites[name]

    async def _write(self, key: str, readings: dict[str, Reading], time: datetime | None) -> None:
        for name, (value, status) in readings.items():
            shown = ua.DataValue(ua.Variant(value), ua.StatusCode(ua.UInt32(status)))
            shown.SourceTimestamp, shown.ServerTimestamp = time, datetime.now(UTC)  # type: ignore[assignment]
            await self._server.write_attribute_value(self._id(f"{key}/{name}"), shown)

    async def _remove_tank(self, key: str) -> None:
        """A subscriber is first told that its figures are no more."""
        gone = Reading(None, ua.StatusCodes.BadNodeIdUnknown)
        await self._write(key, dict.fromkeys(TEXTS + FIGURES, gone), None)
        await self._server.delete_nodes([self._server.get_node(self._id(key))], recursive=True)
        del self._shown[key], self._names[key], self._places[key]

    async def show(self, listed: Iterable[Tank]) -> None:
        tanks = {f"{tank.history}/{tank.number}": tank for tank in listed}
        for key in [key for key in self._shown if key not in tanks]:
            await self._remove_tank(key)
        changed = {
            key: tank.readings() for key, tank in tanks.items() if tank != self._shown.get(key)
        }
        self._names.update({key: str(found["name"].value or key) for key, found in changed.items()})
        counts = Counter((tank.site, self._names[key]) for key, tank in tanks.items())
        for key, tank in tanks.items():
            name = self._names[key]
            place = tank.site, name if counts[tank.site, name] == 1 else f"{name} ({key})"
            if key not in self._places:
                await self._add_tank(key, *place)
            elif place != self._places[key]:
                await self._move_tank(key, *place)
            self._places[key], self._shown[key] = place, tank
            if key in changed:
                await self._write(key, changed[key], tank.time())
                await asyncio.sleep(0)
        for site in set(self._sites) - {site for site, _ in self._places.values()}:
            await self._server.delete_nodes([self._sites.pop(site)])


def _standard(number: int) -> ua.NodeId:
    return ua.NodeId(ua.Int32(number))
