"""The products that a site keeps. A tank that names one takes its group and its standard."""

from ...calc.cast import cast
from ...calc.fixed import rounded, to_text
from ...calc.products import require_standard
from ...calc.refusal import Refusal
from .consistency import sampled_liquid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from .editor import Editor
    from .settings import Settings
    from .types import Lab, ProductSettings, Sections, TankSettings


OF_THE_PRODUCT = ("standard", "group", "alpha_perc")


def adopted(tank: "Texts", sections: "Sections") -> "Texts":
    """A tank's settings, with those of its product if the catalogue has it."""
    product = sections.get(f"product/{tank.get('product')}")
    if product is None:
        return tank
    own = {name: text for name, text in tank.items() if name not in OF_THE_PRODUCT}
    return dict(own, **{name: product[name] for name in OF_THE_PRODUCT if name in product})


def check(settings: "Settings", sections: "Sections") -> None:
    for key, texts in sections.items():
        if key.startswith("product/"):
            product = cast("ProductSettings", settings.parsed(key, sections))
            require_standard(product)
            least, most = product["usual_least_kgm3"], product["usual_most_kgm3"]
            if least and most and least >= most:
                raise Refusal("order", name="usual_least_kgm3", other="usual_most_kgm3")
        elif key.startswith("tank/") and adopted(texts, sections) != texts:
            raise Refusal("product_differs", text=texts["name"], known=texts["product"])


async def save(editor: "Editor", name: str, texts: "Texts") -> None:
    """Store a product. The tanks that name it change with it, which the seal may forbid."""
    sections, updates = editor.settings.sections, {"product/" + name: texts}
    for key in sections:
        if key.startswith("tank/") and sections[key].get("product") == name:
            updates[key] = adopted(sections[key], updates)
    await editor.change(updates)


def question(settings: "Settings", tank: "TankSettings", lab: "Lab") -> Refusal | None:
    """Why a sample is unlike its tank's product, if it is."""
    key = f"product/{tank['product']}"
    if key not in settings.sections or lab["density_kgm3"] is None:
        return None
    product = cast("ProductSettings", settings.values(key))
    try:
        rho15 = rounded(sampled_liquid(lab, tank).rho15, 1)
    except Refusal:
        return None  # the calculation says what is wrong with it
    least, most = product["usual_least_kgm3"], product["usual_most_kgm3"]
    if (least or rho15) <= rho15 <= (most or rho15):
        return None
    low, high = [to_text(end) if end else "…" for end in (least, most)]
    return Refusal("unusual", text=tank["product"] or "", value=to_text(rho15), low=low, high=high)
