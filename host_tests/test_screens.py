"""Every scenario taps real LVGL, and every screen it meets is inspected for clipping and the like."""

import pytest

from host_tests import runtimes
from host_tests.device import scenarios

# Each language, theme and size, in pairs that between them cover every combination of two.
LOOKS = [("ru", "day", 800), ("en", "night", 800), ("ru", "night", 1024), ("en", "day", 1024)]


@pytest.mark.parametrize("name", scenarios.ALL)
@pytest.mark.parametrize("look", LOOKS, ids=lambda look: "-".join(map(str, look)))
def test_scenario(look, name, tmp_path):
    scenarios.play(name, str(tmp_path), *look)


if runtimes.FULL:

    @pytest.mark.parametrize("name", scenarios.ALL)
    @pytest.mark.parametrize("look", LOOKS[::3], ids=lambda look: "-".join(map(str, look)))
    def test_scenario_inside_micropython(look, name, tmp_path):
        output = runtimes.unix(
            runtimes.FULL, "-m", "host_tests.device.scenarios", tmp_path, *look, name
        )
        assert output == f"passed {name}\n"
