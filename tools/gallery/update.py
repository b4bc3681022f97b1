"""Brings docs/gallery up to date. It runs only the problems that are new or have changed, and those named."""
import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path

from catalogue import GALLERY, Problem, read_topics
from pages import write_pages
from runs import Answer, inputs_of, keep_picture, picture_of, read_answer, solve

ANSWERS = GALLERY / "answers.json"


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("brio", type=Path, help="the command")
    parser.add_argument("work", type=Path, help="a folder for the runs")
    parser.add_argument("again", nargs="*", help="problems to run even if they have not changed, or `all`")
    return parser.parse_args()


def is_current(problem: Problem, answers: dict[str, Answer]) -> bool:
    answer = answers.get(problem.name)
    return answer is not None and answer["inputs"] == inputs_of(problem) and picture_of(problem).exists()


def save(answers: dict[str, Answer]) -> None:
    lines = [f'"{name}": {json.dumps(answer)}' for name, answer in sorted(answers.items())]
    ANSWERS.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def main() -> None:
    arguments = read_arguments()
    topics = read_topics()
    problems = {problem.name: problem for topic in topics for problem in topic.problems}
    again = set(problems if arguments.again == ["all"] else arguments.again)
    if again - set(problems):
        sys.exit(f"gallery: problems/ has no {', '.join(sorted(again - set(problems)))}. Leave out the .ini.")
    kept = json.loads(ANSWERS.read_text("utf-8")) if ANSWERS.exists() else {}
    answers: dict[str, Answer] = {name: kept[name] for name in problems if name in kept}
    failures = []
    for name, problem in problems.items():
        folder = arguments.work / name
        if name in again:
            shutil.rmtree(folder, ignore_errors=True)
        elif is_current(problem, answers):
            continue
        print(f"gallery: {name}", flush=True)
        try:
            solve(problem, arguments.brio.absolute(), folder)
            keep_picture(problem, folder)
            answers[name] = read_answer(problem, folder)
        except (subprocess.CalledProcessError, FileNotFoundError, KeyError) as error:
            failures.append(f"gallery: {name}: {error!r}")
        save(answers)
    if failures:
        sys.exit("\n".join(failures))
    for picture in set((GALLERY / "pictures").iterdir()) - set(map(picture_of, problems.values())):
        picture.unlink()
    save(answers)
    write_pages(topics, answers)


if __name__ == "__main__":
    main()
