"""Rewrites the reference parts of c-api.md and sdk.md from the declarations and comments of the headers.

It relies on the layout that clang-format gives: whatever is at the top level starts in the first column.
"""
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).resolve().parent
HEADERS = DOCS.parent / "sdk" / "include" / "brio"
MARK = "<!-- The rest is written by `make update-api`, from the headers. -->\n"

COMMENT = r"/\*.*?\*/"
PIECE = re.compile(rf"""
    (?P<comment>{COMMENT})\n
  | (?P<directive>\#(?:[^\n]*\\\n)*[^\n]*|extern\ "C"\ \{{|\}})\n
  | (?P<code>\w(?:{COMMENT}|[^;{{])*?(?:;|\{{[^\n]*\}}[^\n]*;|\{{.*?\n\}}[^\n]*)(?:\ +{COMMENT})?)\n
  | \n""", re.VERBOSE | re.DOTALL)


class Entry(NamedTuple):
    """A comment and the declarations that follow it with no empty line. Either may be absent."""
    comment: str
    declarations: list[str]


def macro_of(directive: str) -> str:
    """A macro with its arguments or its short value; nothing for a guard or any other directive."""
    found = re.match(r"#define \w+(?:\(.*?\)| [^\\]+$|(?= +\\))", directive)
    return found[0] if found else ""


def declaration_of(code: str) -> str:
    """A type in full, but a function without its body and a constant object without its value."""
    if code.startswith("_Static_assert"):
        return ""
    head, body, _ = code.partition("\n{")
    if body:
        words = re.sub(r"__attribute__\(\(.*?\)\) |static inline |BRIO_INLINE ", "", head).split()
        return wrapped(" ".join(words) + ";")
    return re.sub(r"^static (const \w+ \w+) = .*", r"\1;", code, flags=re.DOTALL)


def wrapped(prototype: str) -> str:
    return re.sub(r"^(?=.{101})(.{1,100},) ", r"\1\n    ", prototype)


def entries_of(header: Path) -> Iterator[Entry]:
    text = header.read_text(encoding="utf-8")
    entry = Entry("", [])
    position = 0
    while position < len(text):
        piece = PIECE.match(text, position)
        if not piece:
            raise ValueError(f"{header}: cannot read {text[position:position + 60]!r}")
        position = piece.end()
        if piece["comment"] or piece[0] == "\n":
            if entry.comment or entry.declarations:
                yield entry
            entry = Entry(piece["comment"] or "", [])
        elif shown := declaration_of(piece["code"]) if piece["code"] else macro_of(piece["directive"]):
            entry.declarations.append(shown)


def prose_of(comment: str) -> str:
    """A comment as Markdown. Its indented paragraphs are formulas or code, and stay as they are."""
    text = re.sub(r"^ \* ?", "", comment[3:-2].rstrip(), flags=re.MULTILINE)
    names = r"<brio/[\w-]+\.h>|\b(?:brio|BRIO)_\w+(?:\((?:\.\.\.)?\))?|\$\(.*?\)|--\w+|\[\w+\]"
    paragraphs = []
    for paragraph in text.split("\n\n"):
        if not paragraph.startswith("  "):
            paragraph = re.sub(rf"`.*?`|{names}", lambda name: f"`{name[0].strip('`')}`", paragraph)
        paragraphs.append(paragraph.replace(":\n - ", ":\n\n - "))
    return "\n\n".join(paragraphs)


def listing(lines: list[str]) -> str:
    return "```c\n" + "\n".join(lines).strip() + "\n```"


def c_api() -> Iterator[str]:
    """Each comment is a paragraph. The first sentence of one that stands alone is a heading."""
    opening, *entries = entries_of(HEADERS / "brio.h")
    yield "## The header"
    yield prose_of(opening.comment)
    for comment, declarations in entries:
        if not declarations:
            heading, _, rest = prose_of(comment).partition(".")
            yield f"## {heading}\n\n{rest.strip()}".strip()
        elif comment:
            yield f"{prose_of(comment)}\n\n{listing(declarations)}"
        else:
            yield listing(declarations)


def is_public(header: Path) -> bool:
    opening = next(entries_of(header)).comment
    return "for direct use" not in " ".join(opening.replace("*", "").split())


def sdk() -> Iterator[str]:
    for header in sorted(HEADERS.glob("*.h"), key=lambda path: path.stem):
        if header.name == "brio.h" or not is_public(header):
            continue
        opening, *entries = entries_of(header)
        lines = []
        for comment, declarations in entries:
            stands_apart = comment or declarations[0].startswith(("typedef", "enum", "struct"))
            lines += [*([""] if stands_apart else []), *([comment] if comment else []), *declarations]
        yield f"## {header.name}"
        yield prose_of(opening.comment)
        yield listing(lines)


def pages() -> dict[Path, str]:
    """What each page should hold: its own introduction, and then the reference."""
    references = {DOCS / "c-api.md": c_api(), DOCS / "sdk.md": sdk()}
    introductions = {page: page.read_text(encoding="utf-8").partition(MARK)[0] for page in references}
    return {page: introductions[page] + "\n".join([MARK, "\n\n".join(parts), ""])
            for page, parts in references.items()}


if __name__ == "__main__":
    for path, contents in pages().items():
        path.write_text(contents, encoding="utf-8")
