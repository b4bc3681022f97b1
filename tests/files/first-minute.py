"""What a newcomer sees: a copied problem, a bar of progress, an animation, and the picture of a failure."""
import contextlib
import fcntl
import os
import pty
import re
import signal
import struct
import subprocess
import termios
from pathlib import Path

import numpy as np

from harness import BRIO, PROBLEMS, assert_close, brio, cases, fails, need_plugin, problem_file, run, warns
from readers import module, read_png

RISING = """
[parameters]
p = 0
[mesh]
plugin = box
cells = 2, 2
[field u]
element = q1
[equation]
plugin = weak-form
integrand = (u - t - p)*test(u)
"""
MARCH = RISING + "[time]\nstep = 0.01\nend = 1\nstart = impulsive\n"


@cases("cylinder-gmsh", "fsi-ring.ini")
def test_a_copy_has_all_that_it_needs(example):
    assert brio("new", "problem", "mine", "--from", example).returncode == 0
    assert Path("mine/mine.ini").read_bytes() == (PROBLEMS / example).with_suffix(".ini").read_bytes()
    checked = brio("check", "mine/mine.ini")
    assert checked.returncode == 0, checked.stderr
    assert "there already" in brio("new", "problem", "mine").stderr


def test_an_unknown_example_gets_a_suggestion():
    process = brio("new", "problem", "mine", "--from", "cavty")
    assert process.returncode == 2 and '"cavity"?' in process.stderr and not Path("mine").exists(), process


def lines_on_a_terminal(problem, columns):
    """The first few bars that a run shows."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    command = [BRIO, "run", problem_file(problem), "--threads", "1", "--set", "output/formats=none"]
    shown = b""
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        with contextlib.suppress(OSError):
            while shown.count(b"%") < 4:
                shown += os.read(ours, 1000)
        process.send_signal(signal.SIGTERM)
    os.close(ours)
    return [line for line in re.split(r"\r\x1b\[K|\r\n", shown.decode())[:-1] if "%" in line]


@cases(("[time]\nstep = 1e-6\nend = 1", "t"),
       ("[continuation]\nparameter = p\nto = 1\nstep = 1e-6\nmax-steps = 1e7", "p"))
def test_a_terminal_gets_a_bar_for(study, name):
    lines = lines_on_a_terminal(RISING + study, 72)
    assert len(lines) >= 3 and all(len(line) < 72 for line in lines), lines
    for line in lines:
        pattern = rf"\[(#*) *\] +(\d+)%  \d+:\d\d:\d\d left .*{name} = ([-.e\d]+)"
        bar, percent, value = re.match(pattern, line).groups()
        assert abs(int(percent) + 0.5 - 100 * float(value)) < 0.6 and len(bar) == int(percent) // 5, line


def test_a_march_is_animated_on_one_scale():
    """u = t rises evenly through the colours, each of which is lighter than the last."""
    need_plugin("png")
    run(MARCH, formats="png")
    with module("PIL.Image").open("out/u.gif") as film:
        assert film.info["loop"] == 0 and film.n_frames == 26
        lights, delays = [], []
        for index in range(film.n_frames):
            film.seek(index)
            lights.append(film.convert("L").getpixel((film.width // 3, film.height // 3)))
            delays.append(film.info["duration"])
    assert lights == sorted(lights) and len(set(lights)) >= 10, lights
    assert delays == [160] * 25 + [1000], delays


def test_the_animation_can_be_chosen():
    need_plugin("png")
    run(MARCH, "output/animate=no", formats="png")
    warns(MARCH, "output/animate=v", formats="png", saying='"v" to animate')
    assert list(Path("out").glob("*.gif")) == []


def test_a_failed_solve_shows_its_residual():
    """u^2 + 1 = 0 has no solution, and holds only near (0.75, 0.25)."""
    integrand = "(u + (hypot(x - 0.75, y - 0.25) < 0.1)*(u^2 - u + 1))*test(u)"
    fails(1, RISING, "mesh/cells=8,8", "field/initial=2", f"equation/integrand={integrand}",
          saying="out/failure* show the residuals")
    mesh = module("meshio").read("out/failure.vtu")
    worst = mesh.points[np.argmax(abs(mesh.point_data["u_residual"]))]
    assert np.hypot(worst[0] - 0.75, worst[1] - 0.25) < 0.2, worst


def test_a_bad_cell_is_ringed():
    """The fish's back falls until its waist closes, at the middle of the picture's height."""
    need_plugin("png")
    fails(1, "fish-free.ini", "k=0.01", saying="inside out")
    pixels = read_png(next(Path("out").glob("failure-u*.png")))
    rows, columns = np.nonzero((pixels[..., 0] > 200) & (pixels[..., 1] < 40))
    assert 40 <= np.ptp(rows) <= 50 and 40 <= np.ptp(columns) <= 50
    assert_close(rows.mean(), len(pixels) / 2, 0.05)
