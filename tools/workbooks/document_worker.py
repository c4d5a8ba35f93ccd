"""Turns a Word file, a web page or a PDF into text, with a tab between the cells of a table.

`workbook_worker` runs it under its limit of memory. This file imports nothing of the project's.
"""

import io
import re
from collections.abc import Iterable, Iterator

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")  # a footnote's number must not join a figure
_WIDEST_SPAN = 100
_HIDDEN_TEXT = re.compile(rb"(?<![\d.])3\s+Tr\b")  # which recognition lays over a picture


class _Scan(Exception):
    pass


def _cell(text: str) -> str:
    """On one line. Two figures that stood one over the other must not become one."""
    text = re.sub(r"(?<=\d)\s*\n\s*(?=\d)", " ¦ ", text)
    return " ".join(text.replace('"', "″").split())


def _word_lines(data: bytes) -> Iterator[str]:
    import docx
    from docx.oxml.ns import qn
    from docx.table import Table

    document = docx.Document(io.BytesIO(data))
    for change in document.element.xpath(".//w:ins|.//w:del"):
        raise ValueError(f"it has tracked changes by {change.get(qn('w:author'))}")
    for raised in document.element.xpath(".//w:r[w:rPr/w:vertAlign/@w:val='superscript']/w:t"):
        raised.text = (raised.text or "").translate(_RAISED)
    for block in document.iter_inner_content():
        if not isinstance(block, Table):
            yield block.text
            continue
        above: tuple[object, ...] = ()
        for row in block.rows:  # a merged cell comes once for each place that it covers
            cells = row.cells
            places = tuple(cell._tc for cell in cells)
            texts = [
                "" if place in above or place in places[:at] else _cell(cell.text)
                for at, (cell, place) in enumerate(zip(cells, places))
            ]
            above = places
            yield "\t".join([""] * row.grid_cols_before + texts)
        yield ""


def _span(text: object) -> int:
    return min(int(text), _WIDEST_SPAN) if isinstance(text, str) and text.isdecimal() else 1


def _page_lines(data: bytes) -> Iterator[str]:
    from bs4 import BeautifulSoup, UnicodeDammit

    text = UnicodeDammit(data, user_encodings=["utf-8", "windows-1251"], is_html=True)
    page = BeautifulSoup(text.unicode_markup or "", "lxml")
    if page.find("workbook"):
        raise ValueError("it is an Excel 2003 XML file")
    for tag in page(["script", "style", "head"]):
        tag.decompose()
    for words in page.find_all(string=re.compile("[\r\n]")):
        if not words.find_parent("pre"):  # elsewhere a line's end in the source is only a space
            words.replace_with(type(words)(re.sub(r"[\r\n]+\t*", " ", words)))
    for tag in page("sup"):
        tag.string = tag.get_text().translate(_RAISED)
    for tag in page(["br", "p", "div", "caption", "li", "h1", "h2", "h3", "h4"]):
        tag.append("\n")
    for table in reversed(page("table")):  # the inner ones first
        is_frame = table.find("pre", class_="done") is not None  # it only lays the page out
        covered: set[tuple[int, int]] = set()
        lines = [caption.get_text().strip() for caption in table("caption")]
        for number, row in enumerate(table("tr")):
            texts: list[str] = []
            for cell in row(["td", "th"], recursive=False):
                while (number, len(texts)) in covered:
                    texts.append("")
                down, across = (_span(cell.get(name)) for name in ("rowspan", "colspan"))
                covered |= {
                    (number + y, len(texts) + x) for y in range(down) for x in range(across)
                }
                texts.append(cell.get_text() if is_frame else _cell(cell.get_text()))
            lines.append(("\n" if is_frame else "\t").join(texts))
        done = page.new_tag("pre", attrs={"class": "done"}, string="\n".join(["", *lines, ""]))
        table.replace_with(done)
    yield from page.get_text().strip("\n").splitlines()


def _pdf_lines(data: bytes) -> Iterator[str]:
    """One page that is a picture makes the table incomplete, so the whole file is refused."""
    import pypdf

    has_figures = False
    for page in pypdf.PdfReader(io.BytesIO(data)).pages:
        contents = page.get_contents()
        drawing = b"" if contents is None else contents.get_data()
        text = page.extract_text(extraction_mode="layout") if drawing else ""
        is_picture = not text.strip() or _HIDDEN_TEXT.search(drawing)
        if is_picture and page.images.keys():
            raise _Scan
        has_figures = has_figures or any(sign.isdigit() for sign in text)
        yield from [*text.splitlines(), ""]
    if not has_figures:
        raise _Scan


def _joined(lines: Iterable[str], most_bytes: int) -> str:
    kept, size = [], 0
    for line in lines:
        kept.append(line.rstrip())
        if (size := size + len(kept[-1]) + 1) > most_bytes:
            break
    return "\n".join(kept)


def read(data: bytes, kind: str, most_bytes: int) -> dict[str, str]:
    """The document's `text`; or else a `refusal`, and its `detail`."""
    reader = {"word": _word_lines, "page": _page_lines, "pdf": _pdf_lines}[kind]
    try:
        return {"text": _joined(reader(data), most_bytes)}
    except _Scan:
        return {"refusal": "is_scan", "detail": ""}
    except MemoryError:
        return {"refusal": "document_too_large", "detail": ""}
    except Exception as error:  # each library has its own, and lets Python's through too
        return {"refusal": "bad_document", "detail": str(error)[:200] or type(error).__name__}
