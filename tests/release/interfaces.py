"""The references of the C API and the SDK, against the headers."""
import re
import runpy

from harness import SOURCE, cases

HEADERS = runpy.run_path(str(SOURCE / "docs" / "headers.py"))
PUBLIC = [path for path in sorted(HEADERS["HEADERS"].glob("*.h")) if HEADERS["is_public"](path)]
# A function that is declared in the first column, or a macro that is no include guard.
DEFINED = re.compile(r"^(?:\w[^(\n]*|__attribute__.*)?\b(brio_\w+)\(|^#define (BRIO_\w+)[ (]", re.MULTILINE)


@cases("c-api.md", "sdk.md")
def test_is_up_to_date(name):
    page = HEADERS["DOCS"] / name
    assert page.read_text(encoding="utf-8") == HEADERS["pages"]()[page], "it is stale: run `make update-api`"


def test_every_public_function_and_macro_is_listed():
    found = set()
    for header in PUBLIC:
        page = SOURCE / "docs" / ("c-api.md" if header.name == "brio.h" else "sdk.md")
        listings = "".join(re.findall(r"^```c$.*?^```$", page.read_text(encoding="utf-8"), re.M | re.S))
        listed = set(re.findall(r"\w+", re.sub(r"/\*.*?\*/", "", listings, flags=re.DOTALL)))
        names = {function or macro for function, macro in DEFINED.findall(header.read_text(encoding="utf-8"))}
        assert names <= listed, f"{page.name} lacks {names - listed}: run `make update-api`"
        found |= names
    assert {"brio_problem_solve", "brio_fail", "brio_tensor_log", "BRIO_EQUATION", "BRIO_TABLES"} <= found


def test_introduction_leads_to_every_public_header():
    introduction = (SOURCE / "docs" / "sdk.md").read_text(encoding="utf-8").partition(HEADERS["MARK"])[0]
    assert [header.name for header in PUBLIC if f"[{header.name}]" not in introduction] == ["brio.h"]
