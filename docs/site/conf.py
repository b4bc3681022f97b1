"""Sphinx's settings for `make html`.

The pages are plain Markdown, with no directives. The sidebar comes from the last table of README.md, and a
page that is not in that table is listed at its end. A folder docs/NAME holds the subpages of docs/NAME.md.
"""
import os
import re
import shutil
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
KATEX = Path(os.environ.get("KATEX") or "/usr/share/javascript/katex")

project = "Brio"
copyright = "the Brio authors"
release = re.findall(r"AC_INIT\(\[Brio\], \[(.*?)\]", (SOURCE / "configure.ac").read_text("utf-8"))[0]

extensions = ["myst_parser"]
root_doc = "README"
include_patterns = ["README.md", "docs/**.md", "examples/README.md"]
exclude_patterns = sorted(set(os.listdir(SOURCE)) - {"README.md", "docs", "examples"})
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
myst_update_mathjax = False
highlight_language = "none"
smartquotes = False  # they would turn the -- of an option into a dash

html_theme = "furo"
html_title = f"Brio {release}"
pygments_style = "friendly"
html_copy_source = False
html_use_index = False
html_static_path = ["static"]
html_css_files = ["katex/katex.min.css", "brio.css"]
html_js_files = ["typeset.js"]
mathjax_path = "katex/katex.min.js"  # Sphinx marks the formulas, and loads this on the pages that have any
mathjax_options = {"defer": "defer"}


def linked_pages(text: str, folder: Path) -> list[Path]:
    """In their order, once each."""
    return list(dict.fromkeys(folder / link for link in re.findall(r"\]\(([^):#]+\.md)[)#]", text)))


def toctree(pages: list[Path], caption: str = "") -> str:
    names = [f"/{page.relative_to(SOURCE).with_suffix('')}" for page in pages]
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, "", *names, "```", ""]) if pages else ""


def sidebar(readme: str) -> str:
    rows = re.findall(r"^\| (.+?) \| (\[.*) \|$", readme.rpartition("\n## ")[2], re.MULTILINE)
    parts = {caption: linked_pages(links, SOURCE) for caption, links in rows}
    listed = {page for pages in parts.values() for page in pages}
    parts["More"] = sorted(set(SOURCE.glob("docs/*.md")) - listed)
    return "".join(toctree(pages, caption) for caption, pages in parts.items())


def subpages(name: str, text: str) -> str:
    """First those that the page links to, in that order."""
    pages = sorted((SOURCE / name).glob("*.md"))
    linked = [page for page in linked_pages(text, (SOURCE / name).parent) if page in pages]
    return toctree(list(dict.fromkeys(linked + pages)))


def include_file(mark: re.Match[str]) -> str:
    text = (SOURCE / mark[1]).read_text("utf-8")
    return f"<details><summary>The file <code>{mark[1]}</code></summary>\n\n```ini\n{text}```\n\n</details>"


def prepare_page(app: Any, name: str, source: list[str]) -> None:
    """Shows what the comments of a page hide, and hangs other pages under it."""
    text = re.sub(r"^<!-- include: (\S+) -->$", include_file, source[0], flags=re.MULTILINE)
    text = re.sub(r"^<!-- file: (\S+) -->$", r'<p class="file-name">\1</p>\n', text, flags=re.MULTILINE)
    source[0] = text + (sidebar(text) if name == root_doc else subpages(name, text))


def need_katex(app: Any) -> None:
    if not (KATEX / "katex.min.js").exists():
        raise SystemExit(f"There is no KaTeX in {KATEX}. Install libjs-katex, or set KATEX to its folder.")


def finish(app: Any, error: Exception | None) -> None:
    """Copies KaTeX into the site, so that it needs no network, and makes the README its first page."""
    if error:
        return
    site = Path(app.outdir)
    unused = shutil.ignore_patterns("contrib", "*.mjs", "*.ttf", "*.woff", "katex.js", "katex.css")
    shutil.copytree(KATEX, site / "_static" / "katex", ignore=unused, dirs_exist_ok=True)
    shutil.copy(site / "README.html", site / "index.html")


def setup(app: Any) -> None:
    from pygments.lexers.configs import IniLexer  # type: ignore[import]
    from pygments.lexers.special import TextLexer  # type: ignore[import]
    from pygments.token import Comment, Generic, Name, Operator, Text  # type: ignore[import]

    # Pygments's own knows no comments at the end of a line, nor lines that are continued.
    tokens = [(r"#.*", Comment), (r"^\[.*?\]", Generic.Heading), (r"^[^\s=#][^=#\n]*(?==)", Name.Builtin),
              (r"=", Operator), (r"[^#=\n]+|\n", Text)]
    app.add_lexer("ini", type("ProblemLexer", (IniLexer,), {"tokens": {"root": tokens}}))
    app.add_lexer("csv", TextLexer)
    app.connect("builder-inited", need_katex)
    app.connect("source-read", prepare_page)
    app.connect("build-finished", finish)
