"""Fills a folder with the inputs that each fuzzer starts from:  seeds.py FOLDER"""
import contextlib
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path += [str(HERE.parent / "support"), str(HERE.parent / "files"), str(HERE.parent / "meshes")]

from harness import PROBLEMS, Skip, run  # noqa: E402
from meshing import FORMATS, two_blocks  # noqa: E402
from samples import SAMPLES  # noqa: E402


def problems():
    """The shipped problems, unrefined and with few cells."""
    for path in [*PROBLEMS.glob("*.ini"), HERE / "march.ini"]:
        text = re.sub(r"(?s)\[plugins\].*?\n\n", "", path.read_text(encoding="utf-8"))
        text = re.sub(r"(?m)^refine = \d+", "refine = 0", re.sub(r" *#.*", "", text))
        yield re.sub(r"(?m)^(n|cells[^=]*) = .*", lambda line: re.sub(r"(?<= )\d+", "2", line[0]),
                     text).encode()
    yield (HERE / "march.ini").read_text(encoding="utf-8").replace("\n", "\r\n").encode("utf-16")


def formulas():
    yield from (HERE / "formulas.txt").read_bytes().splitlines()


def meshes():
    for shape, order in ("line", 2), ("triangle", 1), ("triangle", 2), ("quad", 2), ("tetrahedron",
                                                                                     1), ("brick", 1):
        two_blocks(shape, order, "Mesh.MeshSizeFactor = 4;")
        yield from (Path(name).read_bytes() for name in FORMATS)
    yield from SAMPLES["gmsh"]()


def checkpoints():
    for settings in ["time/end=0.1"], ["time/end=0.2"], ["time/end=0.2", "adapt/max-level=0"]:
        run(HERE / "march.ini", *settings, formats=None)
        yield Path("out/checkpoint.brio").read_bytes()


def tables():
    """The first byte of each chooses the options."""
    curve = "t (s),F [N]\n0,1\n0.5,-2e3\n1.25,4\n2,0.5\n3,1\n"
    grid = "".join(f"{x} {y} {z} {x * y - z}\n" for x in (0, 1, 3) for y in (2, 1) for z in (0, 4, 5, 6))
    for options in range(0, 72, 5):
        for text in (curve.encode(), grid.encode(),
                     curve.replace(",", ";").replace(".", ",").encode("utf-16"),
                     b'# note\r\n"t",F,"a ""b"""\r\n1,"1,234.5",x\r\n\r\n0,7 # why\r\n'):
            yield bytes([options]) + text


def main():
    folder = Path(sys.argv[1]).resolve()
    shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        makers = SAMPLES | dict(problem=problems, formula=formulas, gmsh=meshes, checkpoint=checkpoints,
                                table=tables)
        for reader, seeds in makers.items():
            (folder / reader).mkdir(parents=True)
            with contextlib.suppress(Skip):
                for number, seed in enumerate(seeds()):
                    (folder / reader / str(number)).write_bytes(seed)


if __name__ == "__main__":
    main()
