"""The package as pip installs it, and a command line that runs that copy."""

import os
import shutil
import subprocess
import sys
import sysconfig

from host_tests.support.runtimes import ROOT

NO_LVGL = "sys.modules['lvgl'] = sys.modules['pygame'] = None; "  # as on ARM


def install(source, folder):
    copy, site, pip = folder / "source", folder / "site", [sys.executable, "-m", "pip", "-q"]
    left_out = shutil.ignore_patterns(".*", "node_modules", "*.egg-info", "build", "dist")
    shutil.copytree(ROOT, copy, ignore=left_out)
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", folder, copy], check=True)
        (target,) = folder.glob("*.whl")
    else:
        git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.com"]
        for words in ("init -q", "add .", "commit -qm source"):
            subprocess.run([*git, *words.split()], check=True)
        target = f"git+{copy.as_uri()}"
    subprocess.run([*pip, "install", "--no-deps", "--target", site, target], check=True)
    return site


def command(site, before=""):
    """And its environment. -S keeps the checkout's own editable install out of it."""
    script = f"import sys, tankpanel.calc as c; assert {str(site)!r} in c.__file__; {before}"
    script += "from tankpanel.tools.cli.main import main; sys.exit(main())"
    path = f"{site}:{sysconfig.get_path('purelib')}"
    return [sys.executable, "-S", "-c", script], os.environ | {"PYTHONPATH": path}
