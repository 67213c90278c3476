"""The text of a config file, however it was saved, and plain words for its syntax errors."""

import codecs
import re
from pathlib import Path

import yaml

from boiwind.errors import ConfigError

MAX_BYTES = 2_000_000
UNDECODED = "\ufffd"  # stands for a byte that is not UTF-8, which matters only outside comments

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
_HINTS = (
    (r"^```", "Remove the lines of backticks, which came along from a web page or chat."),
    (r"^ *\t", "This line is indented with a tab, and others with spaces. Use spaces throughout."),
    (r'"[^"]*\\', "Between double quotes a backslash is an escape. Write a path with / or in single quotes."),
    (r"[\[{].*\$\{", "Inside [ ] or { }, put a path with ${VAR} in single quotes."),
    (r"[:\-\[,]\s*[*%@`]", "Put a value that starts with *, %, @ or ` in single quotes."),
    (r"^\s*[\w.-]+\s*(=|:[^\s])", "Write a setting as key: value, with a space after the colon."),
    ("\xa0", "This line holds a non-breaking space. Replace it by a plain one."),
    (r"^[^{\[#]*: [^{\[#]*: ", "Give each key its own line, and put text that holds ': ' in quotes."),
)


def error_at(path: Path, line: int, cause: str) -> ConfigError:
    return ConfigError(f"{path}, line {line}: {cause}")


def read_text(path: Path) -> str:
    """The file's text with LF line ends, and with spaces if it is indented with tabs alone."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"{path}: cannot read the config: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise ConfigError(f"{path}: a config is at most {MAX_BYTES // 10**6} MB. Is this a data file?")
    text = raw.decode(_encoding(raw), errors="replace").lstrip("\ufeff").rstrip("\x1a")
    text = re.sub("\r*\n|\r", "\n", text)
    if found := _CONTROL.search(text):
        cause = f"found the control character U+{ord(found[0]):04X}. A config is YAML text."
        raise error_at(path, text.count("\n", 0, found.start()) + 1, cause)
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)
    if not re.search("(?m)^ ", text):
        text = re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), text)
    return text


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if raw[:2].count(0) == 1:
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return "utf-8"


def syntax_error(path: Path, text: str, error: yaml.MarkedYAMLError) -> ConfigError:
    """The parser's complaint, with the line and, where we know the slip, how to mend it."""
    lines = text.split("\n")
    marks = [min(mark.line, len(lines) - 1) for mark in (error.problem_mark, error.context_mark) if mark] or [0]
    cause = f"not valid YAML: {error.problem}"
    if error.context and marks[-1] != marks[0]:
        cause += f" ({error.context} that starts on line {marks[-1] + 1})"
    suspects = [lines[number][:500] for number in (*marks, max(marks[0] - 1, 0))]
    hints = (hint for line in suspects for pattern, hint in _HINTS if re.search(pattern, line))
    return error_at(path, marks[0] + 1, f"{cause}. {next(hints, 'Check the indentation, brackets and quotes.')}")
