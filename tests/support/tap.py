#!/usr/bin/python3
"""Runs the test_ functions of a script, each in an empty folder, and prints TAP.

    tap.py SCRIPT.py [WORD]...      with words, only the tests whose names have one of them

Tests marked @long run only, and alone, if BRIO_LONG is set; or if a word names them.
"""
import os
import runpy
import sys
import tempfile
import traceback
from pathlib import Path

sys.dont_write_bytecode = True


def collect(script, words):
    """Each test as its title, its function and its arguments."""
    sys.path.insert(0, str(script.parent))
    for name, test in runpy.run_path(str(script)).items():
        if not name.startswith("test_"):
            continue
        for arguments in getattr(test, "cases", [()]):
            shown = [" ".join(str(argument).split())[:70] for argument in arguments]
            title = " ".join([name.removeprefix("test_").replace("_", " "), *shown]).replace("#", "")
            is_due = getattr(test, "is_long", False) == bool(os.environ.get("BRIO_LONG"))
            if any(word in title or word in name for word in words) if words else is_due:
                yield title, test, arguments


def report(number, title, test, arguments):
    """Runs one test, and returns whether it failed."""
    from harness import Skip
    with tempfile.TemporaryDirectory(prefix="brio-test-") as folder:
        os.chdir(folder)
        try:
            test(*arguments)
            print(f"ok {number} - {title}")
        except Skip as reason:
            print(f"ok {number} - {title} # SKIP {reason}")
        except Exception:
            print(f"not ok {number} - {title}")
            print("\n".join(f"# {line}" for line in traceback.format_exc().splitlines()))
            return True
        finally:
            os.chdir("/")
            sys.stdout.flush()
    return False


def main():
    tests = list(collect(Path(sys.argv[1]).resolve(), sys.argv[2:]))
    print(f"1..{len(tests)}" if tests else "1..0 # SKIP none of this length")
    failures = [report(number, *test) for number, test in enumerate(tests, 1)]
    sys.exit(any(failures))


if __name__ == "__main__":
    main()
