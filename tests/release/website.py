"""The manual as a site, and its gallery."""
import importlib.util
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness import PROBLEMS, SANITIZED, SOURCE, Skip


def sphinx(source):
    """Builds html/ as `make html` does."""
    has_modules = all(map(importlib.util.find_spec, ("sphinx", "myst_parser", "furo")))
    if SANITIZED or not has_modules or not Path("/usr/share/javascript/katex").exists():
        raise Skip("it needs Sphinx, myst-parser, furo and KaTeX, and no sanitizers")
    command = [sys.executable, "-B", "-m", "sphinx", "-q", "-W", "--keep-going"]
    command += ["-c", source / "docs" / "site", source, "html"]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def small_manual(readme):
    source = Path("source").resolve()
    shutil.copytree(SOURCE / "docs" / "site", source / "docs" / "site", copy_function=shutil.copyfile)
    for folder in source.glob("docs/**"):
        folder.chmod(0o755)  # distcheck's sources are read-only
    shutil.copyfile(SOURCE / "configure.ac", source / "configure.ac")
    (source / "docs" / "page.md").write_text("# A page\n", encoding="utf-8")
    (source / "README.md").write_text(f"# Brio\n\n{readme}\n", encoding="utf-8")
    return source


def test_every_page_is_in_the_sidebar_and_nothing_comes_from_the_network():
    built = sphinx(SOURCE)
    assert built.returncode == 0, built.stderr
    front = Path("html/index.html").read_text(encoding="utf-8")
    for page in SOURCE.glob("docs/**/*.md"):
        assert f'href="{page.relative_to(SOURCE).with_suffix(".html")}"' in front, page
    for page in Path("html").glob("**/*.html"):
        loaded = re.findall(r'<(?:script|link|img)\b[^>]*\b(?:src|href)="([^"#]+)"', page.read_text("utf-8"))
        missing = [name for name in loaded if not (page.parent / name.partition("?")[0]).exists()]
        assert not missing, f"{page} loads {missing}"
    assert "katex.min.js" in Path("html/docs/tutorials/flow.html").read_text(encoding="utf-8")
    assert "meniscu" in Path("html/searchindex.js").read_text(encoding="utf-8")


def test_a_broken_link_fails_the_build():
    built = sphinx(small_manual("[a](docs/no-page.md) [b](docs/page.md#no-heading) ![c](no-picture.png)"))
    assert built.returncode != 0
    assert all(name in built.stderr for name in ("no-page", "no-heading", "no-picture")), built.stderr


def test_the_gallery_has_every_problem():
    pages = "".join(page.read_text(encoding="utf-8") for page in SOURCE.glob("docs/gallery/*.md"))
    shown = set(re.findall(r"<!-- include: problems/(\S+)\.ini -->", pages))
    pictured = {picture.stem for picture in SOURCE.glob("docs/gallery/pictures/*.png")}
    shipped = {problem.stem for problem in PROBLEMS.glob("*.ini")}
    assert shipped == shown == pictured, f"run `make gallery` for {(shipped ^ shown) | (shipped ^ pictured)}"
