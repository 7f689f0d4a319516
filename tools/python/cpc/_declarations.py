"""What a model says about its data, as far as a table's index depends on it. cpc itself reports any mistake."""
import bz2
import dataclasses
import gzip
import lzma
import os
import pathlib
import re
from collections.abc import Iterator

_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*"|#.*|\w+|\.\.|\S|\n')
_START = re.compile(r"^[^\S\n]*(?=data\b|\w+[^\S\n]*=(?!=))", re.MULTILINE)


@dataclasses.dataclass(frozen=True)
class Array:
    """`key` is its column or key. `sets` are as written, and `index_names` are the `i` of `i in I`, or empty."""
    name: str
    key: str
    sets: list[str]
    index_names: list[str]
    has_default: bool

    def is_called(self, header: str) -> bool:
        return header.lower().replace(" ", "_") == self.key.lower().replace(" ", "_")

    def is_axis_called(self, axis: int, header: str) -> bool:
        return any(name.isidentifier() and _spells(header, name) for name in (self.sets[axis], self.index_names[axis]))


@dataclasses.dataclass(frozen=True)
class Declarations:
    """`constants` has the text after each `name =`."""
    arrays: list[Array]
    constants: dict[str, str]


def read_declarations(model: str | os.PathLike[str]) -> Declarations | None:
    """None for a file that cannot be read, or only once."""
    text = model if isinstance(model, str) else _read(pathlib.Path(model))
    if text is None:
        return None
    text = text.replace("\r", "\n")
    found = Declarations([], {})
    for start in _START.finditer(text):
        name, *rest = _statement(text, start.end())
        if rest[:1] == ["="]:
            found.constants.setdefault(name, "".join(rest[1:]))
        else:
            found.arrays.extend(_array(item) for item in _split(rest) if item[1:2] == ["["] and "]" in item)
    return found


def members_in(braces: str) -> list[str] | None:
    """Those of a set such as `{a, "b c", 3}`. None if one is a formula."""
    items = ["".join(item) for item in _split(_TOKEN.findall(braces)[1:-1])]
    return list(map(_unquoted, items)) if all(re.fullmatch(r'-?\w+|".*"', item) for item in items) else None


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def _spells(header: str, name: str) -> bool:
    own, wanted = _letters(header), _letters(name)
    if len(wanted) < 2:
        return own == wanted and len(header) == 1
    return wanted == own + "s" or own in (wanted + ending for ending in ("", "s", "id", "name"))


def _read(path: pathlib.Path) -> str | None:
    if not path.is_file():
        return None
    try:
        content = path.read_bytes()
        for magic, module in (b"\x1f\x8b", gzip), (b"\xfd7zXZ", lzma), (b"BZh", bz2):
            content = module.decompress(content) if content.startswith(magic) else content
    except Exception:  # Each module has its own errors.
        return None
    try:
        return content.decode("utf-16" if b"\0" in content else "utf-8-sig")
    except UnicodeError:
        return content.decode("cp1252", errors="replace")


def _statement(text: str, start: int) -> list[str]:
    """It goes on past a line that ends inside brackets, or in an operator."""
    tokens: list[str] = []
    depth = 0
    for match in _TOKEN.finditer(text, start):
        token = match.group()
        if token == "\n" and depth <= 0 and tokens[-1] not in "+-*/%^<>=&|?:,":
            break
        if token != "\n" and not token.startswith("#"):
            tokens.append(token)
            depth += _depth_change(token)
    return tokens


def _depth_change(token: str) -> int:
    return (token in ("(", "[", "{")) - (token in (")", "]", "}"))


def _split(tokens: list[str]) -> Iterator[list[str]]:
    """At the commas that are outside brackets."""
    start = depth = 0
    for number, token in enumerate([*tokens, ","]):
        depth += _depth_change(token)
        if token == "," and depth == 0:
            yield tokens[start:number]
            start = number + 1


def _array(item: list[str]) -> Array:
    end = next((number for number, token in enumerate(item) if token in ("default", "from") and number > 0
                and item[number - 1] == "]" and sum(map(_depth_change, item[:number])) == 0), len(item))
    axes = [(axis[0], axis[2:]) if axis[1:2] == ["in"] else ("", axis) for axis in _split(item[2:end - 1])]
    return Array(item[0], _unquoted(item[-1]) if item[end:][-2:-1] == ["from"] else item[0],
                 ["".join(tokens) for _, tokens in axes], [name for name, _ in axes], item[end:end + 1] == ["default"])


def _unquoted(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if token.startswith('"') else token
