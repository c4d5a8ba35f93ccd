"""Seeded inputs for LPG, bitumen and a measured α, and for API's shell and roof."""

from decimal import Decimal as D

from host_tests.support import cases
from host_tests.support.cases import number
from tankpanel.tools.reference import oracle
from tankpanel.tools.reference.oracle_products import FLUIDS, Lpg

GROUPS = ("lpg", "bitumen", "special")


class Product:
    """A liquid, and the temperatures at which the firmware takes it."""

    def __init__(self, rng, group=None, base=None):
        group = group or rng.choice(GROUPS)
        self.texts = {"standard": "api", "group": group}
        if group == "special":
            self.texts["alpha_perc"] = number(rng, 0.000414, 0.001674, 6)
        self.oil = oracle.liquid(self.texts)
        least, most = float(self.oil.least) + 0.05, min(1150, float(self.oil.most) - 0.05)
        self.base = D(f"{base or rng.uniform(least, most):.6f}")
        self.coldest, self.hottest = {"bitumen": (-25, 275), "special": (-50, 150)}.get(
            group, (-46, 93)
        )
        if group == "lpg":
            self.hottest = min(93, float(Lpg().critical_c(self.base)) - 1.01)
        elif group == "bitumen" and 960 < self.base < 966:
            self.coldest = 15  # colder than that, it would be taken for column A's

    def temperature(self, rng):
        inside = number(rng, self.coldest, self.hottest - 0.01)
        return rng.choice((str(self.coldest), f"{self.hottest:.3f}", inside, inside))

    def at(self, t):
        return f"{self.oil.density(self.base, D(t)):.5f}"


def density(rng, product=None, t=None, to=None):
    product = product or Product(rng)
    t = t or product.temperature(rng)
    pressure = number(rng, 0, 10.34) if product.texts["group"] == "special" else "0"
    observed = product.oil.density(product.base, D(t), D(pressure))
    return product.texts | {
        "density_kgm3": f"{observed:.5f}",
        "temp_c": t,
        "pressure_mpa": pressure,
        "instrument": "meter",
        "to_temp_c": to or product.temperature(rng),
        "to_pressure_mpa": pressure,
    }


def _static(rng):
    while (texts := cases.tank(rng, ("api", "crude", D(850))))["method"] != "static":
        pass
    return {name: text for name, text in texts.items() if "pontoon" not in name}


def tank(rng, group=None, base=None):
    product, texts = Product(rng, group, base), _static(rng)
    t_lab = product.temperature(rng)
    return (
        texts
        | product.texts
        | {
            "temp_c": product.temperature(rng),
            "density_kgm3": product.at(t_lab),
            "density_temp_c": t_lab,
            "instrument": "meter",
        }
    )


def shelled(rng):
    texts = _static(rng) | {"shape": "vertical", "shell": rng.choice(("bare", "insulated"))}
    texts |= {
        "calibration_temp_c": rng.choice(("15", "20")),
        "shell_alpha_ppm": number(rng, 10, 24),
    }
    return texts | ({"air_temp_c": number(rng, -40, 40)} if texts["shell"] == "bare" else {})


def roofed(rng):
    texts = shelled(rng) | {"table": "0:0 20000:20000", "water_level_mm": "0"}
    texts |= {"pontoon_rest_mm": "500", "pontoon_float_mm": "600"}
    if rng.random() < 0.5:
        return texts | {"pontoon": "not_deducted", "roof_air_kg": number(rng, 2e4, 2e5, 0)}
    table = {"table_gravity_api": number(rng, 20, 50, 1), "per_api_m3": number(rng, 0.2, 1.5)}
    return texts | table | {"pontoon": "deducted"}


def reference(rng):
    """Where each constant has its greatest effect: beside each fluid, and half way to the next."""
    for light, heavy in zip(FLUIDS, FLUIDS[1:]):
        for share in (D("0.02"), D("0.5"), D("0.98")):
            relative = light[0] + share * (heavy[0] - light[0])
            if relative > D("0.35"):
                product = Product(rng, "lpg", relative * D("999.016"))
                yield "density", density(rng, product, "-46", f"{product.hottest:.3f}")
    for base in (900, 1050):
        for t in ("-25", "275"):
            yield "density", density(rng, Product(rng, "bitumen", base), t, "275")
    yield "tank", tank(rng, "lpg", 350)
    for group in GROUPS:
        yield from (("tank", tank(rng, group)) for _ in range(2))
    yield from (("density", density(rng, Product(rng, "special", b))) for b in (611, 850, 1163))
    yield from (("tank", shelled(rng)) for _ in range(3))
