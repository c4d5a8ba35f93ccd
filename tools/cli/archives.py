"""`tankpanel archive` moves old records off a stopped panel; `chain` proves a row of archives."""

import argparse
from pathlib import Path

from ...firmware import jobs
from ...firmware.archives import KEEP_DAYS, Archive
from ...firmware.storage.findings import span_name
from ...hal.files import Files
from ...ui.text import archives, report
from ...ui.text.words import Words
from ..reports.chain import Chain
from . import data_folder
from .common import Add, Failure, add_flags, done, texts_of


def register(add: Add) -> None:
    parser = add("archive", "Move a stopped panel's old records to a verified file", _archive)
    data_folder.add_flag(parser)
    data_folder.add_login_flags(parser)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where the file is to be")
    add_flags(parser, [KEEP_DAYS], Words("en"))
    parser = add("chain", "Follow every log through archives and a last export", _chain)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE.tpx")


def _archive(arguments: argparse.Namespace, t: Words) -> int:
    texts = texts_of(arguments, [KEEP_DAYS])
    keep_days = KEEP_DAYS.parse(texts.get(KEEP_DAYS.name, str(KEEP_DAYS.default)))
    if not arguments.folder.is_dir():
        raise Failure(f"{arguments.folder} is not a folder")
    data_folder.require_panel(arguments.data)
    panel = data_folder.open_to_write(arguments)
    archive = jobs.finish(Archive(panel).plan(keep_days))
    name = jobs.finish(archive.move(Files(arguments.folder.as_posix())))
    path = str(arguments.folder / name)
    done(arguments, "\n".join(archives.outcome(t, archive, path)), **archives.facts(archive, path))
    return int(bool(archive.missing))


def _chain(arguments: argparse.Namespace, t: Words) -> int:
    chain, lines = Chain(arguments.files, t), []
    for kind, spans in chain.held.items():
        lines += [report.coverage(t, kind, *span) for span in spans]
    for key, found in (("named_lost", chain.lost), ("in_two_files", chain.repeated)):
        for kind, spans in found.items():
            lines += [t(key, file=t.place(span_name(kind, *span))) for span in spans]
    facts = {"held": chain.held, "lost": chain.lost, "repeated": chain.repeated}
    text = "\n".join(lines + (chain.problems or [t("chain_whole")]))
    done(arguments, text, problems=chain.problems, **facts)
    return int(bool(chain.problems))
