"""What the gallery knows of each shipped problem before it is run."""
import csv
import re
import tomllib
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parents[1]
GALLERY = SOURCE / "docs" / "gallery"

Reference = tuple[str, float, str]  # the figure as values.csv names it, its expected value, the source


@dataclass
class Problem:
    """The members after `name` are explained at the head of catalogue.toml."""
    name: str
    title: str
    picture: str = ""
    set: str = ""
    look: list[str] = field(default_factory=list)
    note: str = ""
    references: list[Reference] = field(default_factory=list)

    @property
    def path(self) -> Path:
        return SOURCE / "problems" / f"{self.name}.ini"

    def description(self) -> list[str]:
        """The lines of the comment at the head of the file."""
        lines = self.path.read_text("utf-8").splitlines()
        return [line[2:] for line in takewhile(lambda line: line.startswith("#"), lines)]

    def sections(self, kind: str) -> list[tuple[str, dict[str, str]]]:
        """The name and the keys of each section of a kind."""
        text = re.sub(r" *#.*", "", self.path.read_text("utf-8"))
        text = re.sub(r"\s*\\\n\s*", " ", text)
        found = re.findall(rf"^\[{kind}\b *(.*?)\]$([^\0]*?)(?=^\[|\Z)", text, re.MULTILINE)
        return [(name, dict(re.findall(r"^(.+?) = (.*)$", body, re.MULTILINE))) for name, body in found]

    def expected(self) -> list[Reference]:
        """The references for the run, less those that are only budgets of work."""
        with open(SOURCE / "tests" / "references" / "values.csv", encoding="utf-8") as table:
            rows = [row for row in csv.DictReader(table)
                    if (row["file"], row["set"]) == (self.path.name, self.set)]
        listed = [(row["figure"], float(row["expected"]), row["source"]) for row in rows
                  if row["tolerance"] != "max" and row["figure"] != "summary:unknowns"]
        return list(dict.fromkeys(listed)) + self.references


@dataclass
class Topic:
    name: str
    title: str
    problems: list[Problem]


def read_toml(name: str) -> dict[str, Any]:
    return tomllib.loads((HERE / name).read_text("utf-8"))


def read_topics() -> list[Topic]:
    """Every file of problems/. One that the catalogue does not list goes in a last topic."""
    left = {path.stem for path in (SOURCE / "problems").glob("*.ini")}
    topics = []
    for name, topic in read_toml("catalogue.toml").items():
        problems = [Problem(stem, **keys) for stem, keys in topic["problems"].items() if stem in left]
        left -= {problem.name for problem in problems}
        topics.append(Topic(name, topic["title"], problems))
    topics.append(Topic("others", "Other problems", [Problem(stem, stem) for stem in sorted(left)]))
    return [topic for topic in topics if topic.problems]
