"""Follows the imports that loading a module runs, as the interpreter would, without running it."""

import ast
from functools import cache

from host_tests.support.runtimes import ROOT


def path_of(module):
    base = ROOT.joinpath(*module.split("."))
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.exists()), None)


def modules_under(*folders):
    """All that can run: a `types` module is for mypy alone."""
    paths = [p.relative_to(ROOT) for folder in folders for p in (ROOT / folder).rglob("*.py")]
    paths = [p for p in paths if p.name not in ("types.py", "manifest.py")]
    return sorted(".".join(p.with_suffix("").parts).removesuffix(".__init__") for p in paths)


def _run_on_loading(body):
    for node in body:
        if isinstance(node, ast.ImportFrom):
            yield node
        elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            yield from _run_on_loading(node.orelse)
        elif not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.expr):
            yield from _run_on_loading(ast.iter_child_nodes(node))


def _targets(module, nodes):
    package = module.split(".")[: None if path_of(module).name == "__init__.py" else -1]
    for node in nodes:
        if node.level:
            base = package[: len(package) - node.level + 1] + (node.module or "").split(".")
            base = [part for part in base if part]
            for name in (".".join(base), *(".".join([*base, a.name]) for a in node.names)):
                if name and path_of(name):
                    yield name


@cache
def _tree(module):
    return ast.parse(path_of(module).read_text(encoding="utf-8"))


def at_loading(module):
    """Our own modules that its top level imports, in order."""
    return list(_targets(module, _run_on_loading(_tree(module).body)))


def deepest_chain(module, loaded):
    """The longest nest of modules that importing this one makes. `loaded` gains them all."""
    deepest, parts = [], module.split(".")
    for name in (".".join(parts[: n + 1]) for n in range(len(parts))):
        if name not in loaded:
            loaded.add(name)
            below = [deepest_chain(target, loaded) for target in at_loading(name)]
            deepest = max(deepest, [name, *max(below, key=len, default=[])], key=len)
    return deepest
