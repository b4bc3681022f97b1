"""The tutorials: each command works, and prints what the comment after it says."""
import math
import re

from harness import SANITIZED, Skip, assert_close, cases
from manual import follow, read_page

CLAIM = re.compile(r" +# (\w+ = -?\d.*)$", re.MULTILINE)
RESULT = re.compile(r"(\w+) = (-?[\d.]+(?:e[-+]\d+)?)")

# The command, counted among those that have a comment; a result; its value from outside; the tolerance.
KNOWN = {
    "flow": [(0, "drop", 12 * 1e-3 * 0.2 * 2.2 / 0.41**2, 1e-9), (2, "drag", 5.57953523384, 2e-4)],
    "free-surface": [(0, "rise", math.sqrt(2 * (1 - math.sin(math.pi / 3)) / 9), 1e-3),
                     (1, "rise", -math.sqrt(2 * (1 - math.sin(math.pi / 4)) / 9), 1e-3)],
    "fluid-structure": [(0, "gap", 1 / 3, 1e-3), (3, "gap", 1.007758, 1e-3), (3, "p_in", 974.162, 1e-3)],
    "stability": [(1, "growth_1", math.sqrt(500) - 2 * math.pi**2, 2e-3),
                  (2, "branch_1", 8 * math.pi**4, 1e-3), (4, "track_Ra", 27 * math.pi**4 / 4, 1e-3),
                  (4, "track_k", math.pi / math.sqrt(2), 1e-3)],
}


@cases(*KNOWN)
def test_tutorial(name):
    if SANITIZED:
        raise Skip("the pages run without the sanitizers")
    page = CLAIM.sub(r"; echo 'The page says: \1'", read_page(f"docs/tutorials/{name}.md"))
    runs = re.findall(r"(.*?)^The page says: ([^\n]*)", follow(page), re.MULTILINE | re.DOTALL)
    results = [{key: float(value) for key, value in RESULT.findall(output)} for output, _ in runs]
    for printed, (_, claims) in zip(results, runs):
        for key, shown in RESULT.findall(claims):
            half_a_digit = 0.5 * 10**-len(shown.partition(".")[2])
            assert abs(printed[key] - float(shown)) < 1.2 * half_a_digit, (key, printed[key], shown)
    for command, key, value, tolerance in KNOWN[name]:
        assert_close(results[command][key], value, tolerance)
