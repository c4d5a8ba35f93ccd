"""Chromium, kept from calling anything but the page that it is given."""

import shutil

import pytest

CHROMIUM = shutil.which("chromium")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
_QUIET = (
    "--disable-background-networking --disable-component-update --disable-quic --no-proxy-server"
)


def launch(playwright):
    return playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET.split())
