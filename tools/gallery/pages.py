"""The gallery's Markdown: a page of thumbnails, and a page for each topic."""
import re

from catalogue import GALLERY, Problem, Topic, read_toml
from runs import Answer

EQUATIONS = read_toml("equations.toml")
WARNING = "<!-- Written by `make gallery`: change the problem or tools/gallery/catalogue.toml instead. -->"
COLUMNS = 4
INTRODUCTION = """\
# Gallery

These are the {count} problems in `problems/` (installed: `PREFIX/share/brio/problems/`). Each has its
picture, its equations, its file, and Brio's answer beside a reference. To start from one, copy it:

    brio new problem mine --from cavity

Each equation is shown in its general form. The file gives its coefficients and its boundary conditions, and
a steady problem has no derivatives in time.

Where the source of a reference is oomph-lib or FEniCSx, that program solved the same discrete problem, so the
difference is not the error of the mesh. *Mesh-converged* is a value from much finer meshes, and *spectral*
and *shooting* are solutions by those methods. A difference is relative, unless the reference is 0."""


def escape(text: str) -> str:
    return re.sub(r"([\\*_<\[\]$|])", r"\\\1", text)


def anchor(title: str) -> str:
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def describe(problem: Problem) -> str:
    """The head comment. Its indented lines are formulas."""
    lines = [f"\n{line}\n" if line.startswith("    ") else escape(line) for line in problem.description()]
    return "\n".join(lines).strip()


def equations(problem: Problem) -> list[str]:
    """A paragraph for each different equation, and for each scalar unknown."""
    paragraphs = []
    for _, keys in problem.sections("equation"):
        plugin = keys["plugin"]
        label = f"`{plugin}`" + (f", on `{keys['on']}`" if "on" in keys else "")
        if plugin == "weak-form":
            paragraphs.append(f"{label}, with the integrand\n\n    {keys['integrand']}")
        else:
            paragraphs.append(f"{label}:\n\n$$\n{EQUATIONS[plugin]}\n$$")
    for name, keys in problem.sections("unknown"):
        if "residual" in keys:
            paragraphs.append(f"The unknown `{name}` makes `{keys['residual']}` vanish.")
    return list(dict.fromkeys(paragraphs))


def name_figure(figure: str) -> str:
    kind, _, name = figure.rpartition(":")
    name, _, time = name.partition("@")
    before = {"most": "the greatest ", "least": "the least ", "frequency": "the frequency of "}.get(kind, "")
    return f"{before}`{name}`" + (f" at t = {time}" if time else "")


def difference(value: float, expected: float) -> str:
    size = abs(value - expected) / (abs(expected) or 1)
    return "below 1e-9" if size < 1e-9 else f"{size:.1e}".replace("e-0", "e-")


def answer_table(problem: Problem, answer: Answer) -> str:
    figures = answer["figures"]
    rows = [f"| {name_figure(figure)} | {figures[figure]:.8g} | {expected:.8g} "
            f"| {difference(figures[figure], expected)} | {source} |"
            for figure, expected, source in problem.expected()]
    rows = rows or [f"| {name_figure(name)} | {value:.8g} | none | | |" for name, value in figures.items()]
    return "\n".join(["| result | Brio | reference | difference | source |", "|---|---|---|---|---|", *rows])


def section(problem: Problem, answer: Answer) -> list[str]:
    """The site puts the text of the problem in place of the last paragraph."""
    settings = "".join(f" --set {setting}" for setting in problem.set.split())
    return [f"## {problem.title}",
            f"![{problem.title}](pictures/{problem.name}.png)",
            describe(problem),
            *equations(problem),
            f"    brio run problems/{problem.name}.ini{settings}",
            f"This run ends with {answer['unknowns']:,} unknowns. {problem.note}".strip(),
            answer_table(problem, answer),
            f"<!-- include: problems/{problem.name}.ini -->"]


def thumbnails(topic: Topic) -> str:
    links = [(problem, f"gallery/{topic.name}.md#{anchor(problem.title)}") for problem in topic.problems]
    cells = [f"[![](gallery/pictures/{problem.name}.png) {problem.title}]({link})" for problem, link in links]
    cells += [""] * (-len(cells) % COLUMNS)
    rows = ["| " + " | ".join(cells[first:first + COLUMNS]) + " |" for first in range(0, len(cells), COLUMNS)]
    return "\n".join(["|" + " |" * COLUMNS, "|" + ":-:|" * COLUMNS, *rows])


def write_pages(topics: list[Topic], answers: dict[str, Answer]) -> None:
    overview = [WARNING, INTRODUCTION.format(count=len(answers))]
    pages = {GALLERY.with_suffix(".md"): overview}
    for topic in topics:
        overview += [f"## {topic.title}", thumbnails(topic)]
        page = pages[GALLERY / f"{topic.name}.md"] = [WARNING, f"# {topic.title}"]
        for problem in topic.problems:
            page += section(problem, answers[problem.name])
    for old in GALLERY.glob("*.md"):
        old.unlink()
    for path, paragraphs in pages.items():
        path.write_text("\n\n".join(paragraphs) + "\n", "utf-8")
