"""A page of the report, read back as a reader sees it."""

from html.parser import HTMLParser
from urllib.parse import unquote


class ReadPage(HTMLParser):
    """`tables` holds rows of cell texts, and `targets` the paths of all that the page loads or links."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.targets, self.tables = "", set(), [], []
        self._in_cell = False
        self.feed(path.read_text(encoding="utf-8").partition("</style>")[2])

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.targets += [unquote(value) for name, value in attributes if name in ("src", "href") and value[0] != "#"]
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.tables[-1][-1][-1] += data

    def rows(self, label):
        """The other cells of every row that starts with this one."""
        return [row[1:] for table in self.tables for row in table if row[0] == label]
