"""Running a problem for the gallery, and taking its answers and its picture from the run's folder."""
import csv
import hashlib
import json
import math
import shutil
import subprocess
from pathlib import Path
from typing import TypedDict

from PIL import Image, ImageChops  # type: ignore[import]

from catalogue import GALLERY, Problem

PICTURE_SIZE = (640, 480)
PICTURE_COLOURS = 128


class Answer(TypedDict):
    inputs: str
    unknowns: int
    figures: dict[str, float]


def digest(problem: Problem, *more: object) -> str:
    """It changes with the file and the settings."""
    inputs = repr([problem.path.read_text("utf-8"), problem.set, problem.look, *more])
    return hashlib.sha256(inputs.encode()).hexdigest()[:12]


def inputs_of(problem: Problem) -> str:
    """A digest of all that an answer and its picture depend on, apart from Brio itself."""
    return digest(problem, problem.picture, [figure for figure, _, _ in problem.expected()])


def picture_of(problem: Problem) -> Path:
    return GALLERY / "pictures" / f"{problem.name}.png"


def solve(problem: Problem, brio: Path, folder: Path) -> None:
    """Runs the problem, unless the folder already has that run."""
    stamp = folder / "inputs"
    if stamp.exists() and stamp.read_text("utf-8") == digest(problem):
        return
    shutil.rmtree(folder, ignore_errors=True)
    settings = [*problem.set.split(), *problem.look, "output/formats=png", "output/animate=no"]
    command = [str(brio), "run", str(problem.path), "--out", str(folder), "--quiet"]
    command += [word for setting in settings for word in ("--set", setting)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    stamp.write_text(digest(problem), "utf-8")


def frequency(times: list[float], values: list[float]) -> float:
    """The angular frequency: pi over the mean time between changes of sign."""
    zeros = [t0 + (t1 - t0) * v0 / (v0 - v1)
             for t0, t1, v0, v1 in zip(times, times[1:], values, values[1:]) if v0 * v1 < 0]
    return math.pi * (len(zeros) - 1) / (zeros[-1] - zeros[0])


def measure(folder: Path, figure: str) -> float:
    """A figure as tests/support/references.py describes it, or frequency:NAME of a column of the trace."""
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    kind, _, name = figure.rpartition(":")
    name, _, time = name.partition("@")
    if kind == "summary":
        return float(summary[name])
    if not kind and not time:
        return float(summary["results"][name])
    with open(folder / "trace.csv", encoding="utf-8") as trace:
        rows = list(csv.DictReader(trace))
    times = [float(row["t"]) for row in rows]
    values = [float(row[name]) for row in rows]
    if time:
        return next(value for t, value in zip(times, values) if abs(t - float(time)) < 1e-9)
    if kind == "frequency":
        return frequency(times, values)
    return {"most": max(values), "least": min(values)}[kind]


def read_answer(problem: Problem, folder: Path) -> Answer:
    """The figures that have a reference; if none has, all the results."""
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    figures = [figure for figure, _, _ in problem.expected()] or list(summary["results"])
    return {"inputs": inputs_of(problem), "unknowns": summary["unknowns"],
            "figures": {figure: float(f"{measure(folder, figure):.10g}") for figure in figures}}


def keep_picture(problem: Problem, folder: Path) -> None:
    """Trims the run's picture, and shrinks it in size and in colours."""
    first_field = problem.sections("field")[0][0]
    path = folder / f"{problem.picture or first_field}.png"
    if not path.exists():
        choices = ", ".join(sorted(other.stem for other in folder.glob("*.png")))
        raise FileNotFoundError(f"there is no {path.name}. Set `picture` in catalogue.toml to: {choices}")
    picture = Image.open(path).convert("RGB")
    picture = picture.crop(ImageChops.invert(picture).getbbox())
    picture.thumbnail(PICTURE_SIZE, Image.Resampling.LANCZOS)
    picture = picture.quantize(PICTURE_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
    picture.save(picture_of(problem), optimize=True)
