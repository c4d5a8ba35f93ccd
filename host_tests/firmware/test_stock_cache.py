"""Whatever one scan keeps for the next, corrupted, changes no published figure unseen."""

import asyncio

import pytest

from host_tests.device.check_trust import WEIGHED
from host_tests.device.rig import PLAIN_SAMPLE, Rig
from host_tests.support.faults import has_changed
from tankpanel.calc import crosscheck

# Settings, the sample's density, and the level. At 300 mm a hydrostatic tank holds its density.
TANKS = {
    "r50": ({}, "803", 5000),
    "api": ({"standard": "api", "group": "products"}, "803", 5000),
    "lpg": ({"standard": "api", "group": "lpg"}, "533", 5000),
    "bitumen": ({"standard": "api", "group": "bitumen"}, "1003", 5000),
    "special": ({"standard": "api", "group": "special", "alpha_perc": "0.001"}, "803", 5000),
    "held": (WEIGHED, "803", 300),
    "held_from_sample": (WEIGHED, "803", 300),
}


def numbers(owner, seen):
    """Each number that can be reached from an object, as its container and its key."""
    slots = vars(owner) if type(owner).__module__.startswith("tankpanel") else owner
    if id(owner) in seen or not isinstance(slots, dict | list):
        return
    seen.add(id(owner))
    for key, value in list(slots.items() if isinstance(slots, dict) else enumerate(slots)):
        if type(value) in (int, float) and value or type(value) is tuple:
            yield slots, key
        else:
            yield from numbers(value, seen)


def corruptions(value):
    """The value with each number in it made 0.3 % too large in turn."""
    if type(value) is tuple:
        for index, item in enumerate(value):
            for wrong in corruptions(item):
                yield (*value[:index], wrong, *value[index + 1 :])
    elif type(value) in (int, float):
        yield value * 1003 // 1000 if type(value) is int else value * 1.003


async def commissioned(folder, kind):
    settings, density, level_mm = TANKS[kind]
    rig = Rig(str(folder))
    device = await rig.plain(**(settings if kind.startswith("held") else {}))
    await rig.panel.editor.change({"lab/1": None})
    await rig.panel.editor.amend("tank/1", **settings)
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3=density))
    device.temp_c = 31
    await rig.run(8, 120)
    await rig.pump(device, level_mm, step_s=100)
    if kind == "held_from_sample":
        rig.boot()
    await rig.run(3)
    assert rig.result()["check"] == "agreed"
    assert ("density_held" in rig.result()["conditions"]) == kind.startswith("held")
    return rig


@pytest.mark.parametrize("kind", TANKS)
def test_a_corrupted_kept_value_is_a_disagreement(kind, tmp_path):
    async def story():
        rig = await commissioned(tmp_path, kind)
        cache, sound, outcomes = rig.panel.tank(1).cache, rig.result(), []
        kept = dict(vars(cache))
        for slots, key in list(numbers(cache, set())):
            right = slots[key]
            for wrong in corruptions(right):
                slots[key] = wrong
                await rig.run(1)
                refusal, result = rig.panel.tank(1).live.refusal, rig.result()
                outcomes.append(refusal.code if refusal else "harmless")
                for name in crosscheck.figures_of(result):
                    figures = sound[name] / 1e12, result[name] / 1e12
                    assert not has_changed("tank", name, name, *figures), (key, name)
                await rig.run(1)  # the next scan starts afresh
                assert rig.result()["check"] == "agreed"
                slots[key] = right
                vars(cache).update(kept)
        return outcomes

    outcomes = asyncio.run(story())
    print(len(outcomes), "corruptions,", outcomes.count("crosscheck"), "seen")
    assert set(outcomes) == {"crosscheck", "harmless"} and outcomes.count("crosscheck") >= 3
