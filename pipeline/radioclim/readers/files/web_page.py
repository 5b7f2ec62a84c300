"""The largest table of a web page, which many services hand out under the name of a workbook."""

import re
from html.parser import HTMLParser

_MOST_SPANNED = 100


def is_web_table(head: str) -> bool:
    return head.lstrip().startswith("<") and bool(re.search(r"(?i)<table[\s>]", head))


def table_rows(text: str) -> list[list[str]]:
    """A merged cell has its text in its first row and column, as in a workbook."""
    page = _Page()
    try:
        page.feed(text)
    except AssertionError:  # The parser's answer to some broken markup.
        return []
    largest = max(page.tables, key=lambda rows: sum(map(len, rows)), default=[])
    return [[" ".join(cell.split()) for cell in row] for row in largest]


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        #: The open cell's column.
        self._column: int | None = None
        #: Rows and columns that a cell above reaches into.
        self._covered: set[tuple[int, int]] = set()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._column, self._covered = None, set()
        elif tag == "tr" and self.tables:
            self.tables[-1].append([])
            self._column = None
        elif tag in ("td", "th") and self.tables and self.tables[-1]:
            self._open_cell(dict(attrs))
        elif tag == "br":
            self.handle_data(" ")

    def _open_cell(self, attrs: dict[str, str | None]) -> None:
        number, row = len(self.tables[-1]), self.tables[-1][-1]
        while (number, len(row)) in self._covered:
            row.append("")
        down, across = (_span(attrs.get(name)) for name in ("rowspan", "colspan"))
        self._column = len(row)
        self._covered |= {(number + r, len(row) + c) for r in range(1, down) for c in range(across)}
        row += [""] * across

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self.tables[-1][-1][self._column] += data


def _span(text: str | None) -> int:
    return min(max(int(text), 1), _MOST_SPANNED) if text and re.fullmatch("[0-9]{1,4}", text) else 1
