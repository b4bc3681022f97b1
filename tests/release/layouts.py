"""The layouts of the SDK's structs and the values of its constants, as the compiler sees them.

    layouts.py INCLUDE-FOLDER      prints the record of those headers

A record is a dictionary, and in a file one `key = value` a line. A struct's value is its size, a
member's is its offset and its type, a constant's is its number or its text.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from elftools.elf.elffile import ELFFile

# These are compiled into a plugin and never reach the kernel, so only their names must last.
PRIVATE_TO_PLUGINS = ("brio_point", "brio_terms", "brio_equation_declaration", "brio_tensor",
                      "brio_material_point", "BRIO_MAX_FIELDS", "BRIO_MAX_COEFFICIENTS",
                      "BRIO_MAX_OUTPUTS", "BRIO_MAX_MATERIAL_COEFFICIENTS", "brio_face",
                      "brio_material_response", "brio_material_declaration", "brio_pair",
                      "BRIO_MAX_STATES", "BRIO_MAX_OPTIONS", "BRIO_MAX_WIDTH", "BRIO_COMPLEX_STEP")
# Names that start so are not recorded: the workings of the macros, and the versions.
UNRECORDED = ("brio_sized_", "brio_store_", "brio_principal_axes", "brio_closed_law", "BRIO_ABI_",
              "BRIO_PLUGIN_VERSION", "BRIO_VECTORISING")
# A macro that is one number or one string, such as the name of an extension.
CONSTANT_MACRO = re.compile(r'^#define (BRIO_\w+) (\d\S*|"[^"]*")$', re.MULTILINE)


def attribute(entry, name, fallback=None):
    found = entry.attributes.get(f"DW_AT_{name}")
    value = found.value if found else fallback
    return value.decode() if isinstance(value, bytes) else value


def type_of(entry):
    """The spelling of an entry's type, to be read from right to left."""
    if "DW_AT_type" not in entry.attributes:
        return "void"
    kind = entry.get_DIE_from_attribute("DW_AT_type")
    parts = list(kind.iter_children())
    if kind.tag == "DW_TAG_pointer_type":
        return f"{type_of(kind)} *"
    if kind.tag == "DW_TAG_const_type":
        return f"{type_of(kind)} const"
    if kind.tag == "DW_TAG_array_type":
        return type_of(kind) + "".join(f"[{attribute(part, 'upper_bound') + 1}]" for part in parts)
    if kind.tag == "DW_TAG_subroutine_type":
        return f"{type_of(kind)} ({', '.join(map(type_of, parts))})"
    name = attribute(kind, "name", "anonymous")
    return "va_list" if "va_list" in name else name


def facts_of(entry):
    name = attribute(entry, "name", "")
    if entry.tag == "DW_TAG_enumeration_type":
        for constant in entry.iter_children():
            yield attribute(constant, "name"), str(attribute(constant, "const_value"))
    elif entry.tag == "DW_TAG_typedef" and type_of(entry) not in (name, "anonymous"):
        yield name, type_of(entry)
    elif entry.tag == "DW_TAG_structure_type" and entry.has_children:
        yield name, f"{attribute(entry, 'byte_size')} bytes"
        for member in entry.iter_children():
            offset = attribute(member, "data_member_location")
            yield f"{name}.{attribute(member, 'name')}", f"{offset} {type_of(member)}"


def measure(include_folder):
    """The record of the headers in a folder."""
    headers = sorted(Path(include_folder).glob("brio/*.h"))
    source = "".join(f"#include <brio/{path.name}>\n" for path in headers if not path.stem.endswith("-loop"))
    source += "enum { BRIO_MINOR_VERSION = BRIO_ABI_MINOR, BRIO_MAJOR_VERSION = BRIO_ABI_MAJOR };\n"
    with tempfile.NamedTemporaryFile(suffix=".o") as compiled:
        subprocess.run(["gcc", "-g", "-fno-eliminate-unused-debug-types", f"-I{include_folder}", "-c",
                        "-xc", "-", "-o", compiled.name], input=source, text=True, check=True)
        with open(compiled.name, "rb") as file:
            unit = next(ELFFile(file).get_dwarf_info().iter_CUs())
            facts = [fact for entry in unit.get_top_DIE().iter_children() for fact in facts_of(entry)]
    macros = subprocess.run(["gcc", "-E", "-dM", f"-I{include_folder}", "-xc", "-"], input=source, text=True,
                            stdout=subprocess.PIPE, check=True).stdout
    return {key: value for key, value in facts + sorted(CONSTANT_MACRO.findall(macros))
            if key.lower().startswith("brio_") and not key.startswith(UNRECORDED)}


def read(path):
    return dict(line.split(" = ") for line in Path(path).read_text(encoding="utf-8").splitlines())


def leading_number(value):
    return int(value.split()[0])


def lost_promises(old, new):
    for key, value in old.items():
        if key not in new:
            yield f"{key} is gone"
        elif new[key] != value and key.split(".")[0] not in (*PRIVATE_TO_PLUGINS, "BRIO_MINOR_VERSION"):
            has_grown = f"{key}.size" in old and leading_number(new[key]) > leading_number(value)
            if not has_grown:
                yield f"{key} was {value} and is {new[key]}"


def wrong_additions(old, new):
    added = [key for key in new if key not in old and key.split(".")[0] not in PRIVATE_TO_PLUGINS]
    for key in added:
        struct = key.split(".")[0]
        if struct in old and f"{struct}.size" not in old:
            yield f"{key} is new, but {struct} has no size and so is frozen"
        elif struct in old and leading_number(new[key]) < leading_number(old[struct]):
            yield f"{key} is new, but lies within the old size of {struct}"
    if added and int(new["BRIO_MINOR_VERSION"]) <= int(old["BRIO_MINOR_VERSION"]):
        yield (f"BRIO_ABI_MINOR must rise for what is new: {', '.join(added)}. "
               "If this version has not been released, run `make freeze-abi` instead.")


def breaches(old, new):
    """Each way in which the new record is not a compatible growth of the old."""
    return [*lost_promises(old, new), *wrong_additions(old, new)]


if __name__ == "__main__":
    print("\n".join(f"{key} = {value}" for key, value in measure(sys.argv[1]).items()))
