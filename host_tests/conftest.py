"""Fixtures that several test files use."""

import functools
import json

import pytest

from host_tests.support import wheel
from tankpanel.tools.cli.main import main


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, status=0):
        try:
            code = main(command.split() if isinstance(command, str) else command)
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        assert code == status, out + err
        if status == 2:
            assert not out and err.count("\n") == 1
        return json.loads(out) if "--json" in command and out else out + err

    return run


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """Gives the folder into which pip has installed the package, from "wheel" or from "git"."""
    return functools.cache(lambda source: wheel.install(source, tmp_path_factory.mktemp(source)))
