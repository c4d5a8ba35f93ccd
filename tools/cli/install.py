"""`tankpanel make-key`, `tankpanel bundle` and `tankpanel deploy`."""

import argparse
import tempfile
from pathlib import Path

from ...ui.text.words import Words
from .. import runtimes
from ..release import bundle, deploy, signing
from .common import Add, Failure, done


def register(add: Add) -> None:
    parser = add("make-key", "Make the owner's key, with which updates are signed", _make_key)
    parser.add_argument("file", type=Path, metavar="FILE.pem", help="FILE.pub is its public half")
    parser = add("bundle", "Build the compiled firmware for a board", _bundle)
    parser.add_argument("--board", choices=bundle.boards(), required=True)
    parser.add_argument("--output", type=Path, metavar="DIR", help="default: dist/tankpanel-BOARD")
    parser.add_argument(
        "--key", type=Path, metavar="FILE.pem", help="also write an update file, signed with this"
    )
    parser = add("deploy", "Install the firmware on a connected board, keeping its data", _deploy)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--board", choices=bundle.boards(), help="build a bundle for this board")
    source.add_argument("--bundle", type=Path, metavar="DIR", help="install a bundle built before")
    parser.add_argument("--port", default="auto", help="the board's serial port")
    parser.add_argument(
        "--folder", type=Path, metavar="DIR", help="install into a Linux panel's folder"
    )
    parser.add_argument(
        "--micropython",
        metavar="PATH",
        help="with --folder: the panel's MicroPython, to be checked",
    )


def _make_key(arguments: argparse.Namespace, t: Words) -> None:
    public, fingerprint = signing.make_key(arguments.file)
    text = f"Keep {arguments.file} secret. Load {public} on each panel.\nSHA-256: {fingerprint}"
    done(arguments, text, private=str(arguments.file), public=str(public), sha256=fingerprint)


def _bundle(arguments: argparse.Namespace, t: Words) -> None:
    folder = arguments.output or Path("dist", f"tankpanel-{arguments.board}")
    key = signing.load_key(arguments.key) if arguments.key else None
    release = bundle.build(arguments.board, folder)
    facts = {
        "folder": str(folder),
        "files": len(release["files"]),
        "bytes": release["bytes"],
        "sha256": release["calc_sha256"],
    }
    text = "Built {folder}: {files} files, {bytes} bytes\nSHA-256 of calc: {sha256}".format(**facts)
    if key:
        facts["update"] = str(signing.write_update(folder, key))
        text += f"\nFor a card or a stick: {facts['update']}"
    done(arguments, text, **facts)


def _deploy(arguments: argparse.Namespace, t: Words) -> None:
    if bool(arguments.folder) != bool(arguments.micropython):
        raise Failure("--folder and --micropython go together")
    remote = None if arguments.folder else runtimes.Remote(arguments.port)
    target = (
        deploy.Serial(remote) if remote else deploy.Folder(arguments.folder, arguments.micropython)
    )
    with tempfile.TemporaryDirectory(prefix="tankpanel-") as scratch:
        if arguments.board:
            bundle.build(arguments.board, Path(scratch))
        try:
            slot = deploy.install(arguments.bundle or Path(scratch), target)
        finally:
            if remote:  # into the new release, or else the old one
                remote.restart()
    then = "The board is restarting." if remote else "Restart the panel to run it."
    done(arguments, f"Installed in {slot}. {then}", slot=slot)
