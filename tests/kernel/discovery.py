"""Where plugins are sought, which are available, and what is rejected."""
import os
import shutil
from pathlib import Path

from harness import BUILD, PLUGINS, assert_close, brio, cases, fails, run
from rod import ROD

BUILT = BUILD / "tests" / "kernel" / ".libs"
STRANGE_ROD = ROD.replace("poisson", "stranger")
NUMERICS = "box, q2, any solver"


def folder_with(folder, **files):
    """Copies test plugins, as new_name="built name"."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, built in files.items():
        shutil.copy(BUILT / f"{built}.so", Path(folder) / f"{name}.so")
    return str(Path(folder).resolve())


def assert_uses_the_stranger(result):
    assert_close(result["middle"], -2, 1e-12)


def assert_uses_poisson(result):
    assert_close(result["middle"], -1, 1e-12)


def test_path_is_relative_to_the_problem_file():
    folder_with("project/my plugins", any_name="stranger")
    Path("project/rod.ini").write_text(STRANGE_ROD + "[plugins]\npath = my plugins\n")
    assert_uses_the_stranger(run(Path("project/rod.ini")))


def test_the_variable_lists_folders():
    fails(2, STRANGE_ROD, saying='there is no equation "stranger"')
    folders = f"missing::{folder_with('mine', stranger='stranger')}"
    assert_uses_the_stranger(run(STRANGE_ROD, env={"BRIO_PLUGIN_PATH": folders}))


def test_path_comes_before_the_variable_then_the_users_folder_then_the_shipped_one():
    Path("plain").mkdir()
    shutil.copy(PLUGINS / "poisson.so", "plain")
    twin = folder_with("home/.local/lib/brio", poisson="twin")
    home = str(Path("home").resolve())
    assert_uses_the_stranger(run(ROD, env={"HOME": home}))
    assert_uses_poisson(run(ROD, env={"HOME": home, "BRIO_PLUGIN_PATH": "plain"}))
    assert_uses_poisson(run(ROD + "[plugins]\npath = plain\n", env={"BRIO_PLUGIN_PATH": twin}))


def test_load_makes_only_those_available():
    assert_uses_poisson(run(ROD + f"[plugins]\nload = poisson, {NUMERICS}\n"))
    assert_uses_poisson(run(ROD + "[plugins]\nload = any equation, any mesh, any element, dense\n"))
    fails(2, ROD + f"[plugins]\nload = flux, {NUMERICS}\n",
          saying=["problem.ini:9", '"poisson" is not among'])
    fails(2, ROD + f"[plugins]\nload = poisson, {NUMERICS}\n", "field/u/element=q3",
          saying='"q3" is not among')


def test_load_takes_a_file_which_wins_over_a_name():
    folder_with("mine", other="twin")
    assert_uses_the_stranger(run(ROD + f"[plugins]\nload = any equation, mine/other.so, {NUMERICS}\n"))


def test_sets_name_further_sets_relative_to_themselves():
    folder_with("sets/deep/own", stranger="stranger")
    Path("sets/outer.ini").write_text("[plugins]\nsets = deep/inner.ini, deep/numerics.ini\n")
    Path("sets/deep/inner.ini").write_text("[plugins]\npath = own\nload = stranger\nsets = numerics.ini\n")
    Path("sets/deep/numerics.ini").write_text(f"[plugins]\nload = {NUMERICS}\n")
    assert_uses_the_stranger(run(STRANGE_ROD + "[plugins]\nsets = sets/outer.ini\n"))
    fails(2, ROD + "[plugins]\nsets = sets/outer.ini\n", saying='"poisson" is not among')


@cases(("path = nowhere", "no folder"), ("sets = nowhere.ini", "no file"), ("sets = problem.ini", "cycle"),
       ("sets = empty.ini", "not a set"), ("load = any solvr", '"solver"'), ("load = poison", '"poisson"'),
       ("load = nowhere.so", "nowhere.so"), ("lod = poisson", '"load"'))
def test_refusal_of(line, words):
    Path("empty.ini").write_text("[parameters]\n")
    fails(2, ROD + f"[plugins]\n{line}\n", saying=["problem.ini:19", words])


def litter():
    folder = folder_with("litter", library="no-plugin", future="future", first="stranger", second="stranger")
    Path(folder, "text.so").write_text("not a library at all\n")
    Path(folder, "empty.so").touch()
    Path(folder, "cut.so").write_bytes((BUILT / "stranger.so").read_bytes()[:5000])
    Path(folder, "folder.so").mkdir()
    os.symlink("nowhere", Path(folder, "dangling.so"))
    return {"BRIO_PLUGIN_PATH": folder}


def test_list_says_what_was_rejected_and_why():
    listing = brio("list", env=litter())
    assert listing.returncode == 0
    rejected = {Path(line.split(": ")[1]).stem: line for line in listing.stdout.splitlines()
                if line.startswith("rejected") and "litter" in line}
    reasons = {"library": "not a Brio plugin", "future": "ABI 2.", "second": "repeats the name",
               "text": "does not load", "empty": "does not load", "cut": "cut short",
               "folder": "does not load", "dangling": "does not load"}
    assert rejected.keys() == reasons.keys()
    assert all(reason in rejected[name] for name, reason in reasons.items()), rejected
    assert ["equation", "stranger", str(Path("litter/first.so").resolve())] in map(
        str.split, listing.stdout.splitlines())


def test_rejected_files_harm_nothing():
    env = litter()
    assert_uses_poisson(run(ROD, env=env))
    assert_uses_the_stranger(run(STRANGE_ROD, env=env))
    fails(2, ROD.replace("poisson", "future"), env=env, saying="ABI 2.")


def test_a_jacobian_that_is_wrong_on_purpose_is_caught():
    env = {"BRIO_PLUGIN_PATH": folder_with("mine", stranger="stranger")}
    Path("rod.ini").write_text(STRANGE_ROD)
    assert brio("check", "rod.ini", "--jacobian", env=env).returncode == 0
    wrong = brio("check", "rod.ini", "--jacobian", "--set", "equation/slip=3", env=env)
    assert wrong.returncode == 1 and "disagrees" in wrong.stderr
