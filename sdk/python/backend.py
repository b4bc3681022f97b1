"""The build backend that pip calls: it builds Brio, and packs the library and its plugins with the package.

    brio/*.py    brio/native/libbrio.so.1    brio/native/brio/*.so

The wheel links to the libraries of the machine that built it, so it is for that machine alone.
"""
import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
LIBRARY = "libbrio.so.1"
TOOLS = ["cc", "make", "pkg-config", "autoreconf", "libtoolize"]
VERSION = re.findall(r"AC_INIT\(\[Brio\], \[(.*?)\]", (SOURCE / "configure.ac").read_text("utf-8"))[0]
NAME = f"brio-{VERSION}"
TAG = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
METADATA = f"""Metadata-Version: 2.1
Name: brio
Version: {VERSION}
Summary: Finite elements for coupled nonlinear problems with moving boundaries
License: MIT
Requires-Python: >=3.10
Requires-Dist: numpy>=1.21
Requires-Dist: scipy
Requires-Dist: matplotlib
"""
WHEEL = f"Wheel-Version: 1.0\nGenerator: brio\nRoot-Is-Purelib: false\nTag: {TAG}\n"


def configure(folder: Path) -> Path:
    """Copies the sources, which may have a build in them, and returns a configured build folder."""
    tools = [tool for tool in TOOLS if not shutil.which(tool)]
    if tools:
        raise SystemExit(f"Brio is built from its sources, but these are missing: {', '.join(tools)}. "
                         "On Debian, its quickstart.sh installs all that is needed.")
    products = shutil.ignore_patterns(".*", "build", "build-ci", "*.out", "*.l[ao]", "*.o", "config.status")
    source = shutil.copytree(SOURCE, folder / "source", ignore=products)
    build = folder / "source" / "build"
    build.mkdir()
    options = shlex.split(os.environ.get("BRIO_CONFIGURE", ""))
    subprocess.run(["sh", "autogen.sh"], cwd=source, check=True)
    subprocess.run(["../configure", "--without-trilinos", *options], cwd=build, check=True)
    return build


def pack(path: Path, files: dict[str, bytes]) -> None:
    def digest(content: bytes) -> str:
        return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")

    record = f"{NAME}.dist-info/RECORD"
    lines = [f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items()]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)
        wheel.writestr(record, "".join(lines) + f"{record},,\n")


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as folder:
        build = configure(Path(folder))
        jobs = os.environ.get("JOBS", len(os.sched_getaffinity(0)))
        subprocess.run(["make", f"-j{jobs}"], cwd=build, check=True)
        files = {f"brio/{path.name}": path.read_bytes() for path in (build / "python" / "brio").iterdir()}
        files["brio/library-path"] = f"native/{LIBRARY}\n".encode()
        files[f"brio/native/{LIBRARY}"] = (build / ".libs" / LIBRARY).read_bytes()
        for plugin in (build / "plugins" / ".libs").glob("*.so"):
            files[f"brio/native/brio/{plugin.name}"] = plugin.read_bytes()
    files[f"{NAME}.dist-info/METADATA"] = METADATA.encode()
    files[f"{NAME}.dist-info/LICENSE"] = (SOURCE / "LICENSE").read_bytes()
    files[f"{NAME}.dist-info/WHEEL"] = WHEEL.encode()
    pack(Path(wheel_directory, f"{NAME}-{TAG}.whl"), files)
    return f"{NAME}-{TAG}.whl"


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The tarball of `make dist`, with the metadata."""
    with tempfile.TemporaryDirectory() as folder:
        build = configure(Path(folder))
        subprocess.run(["make", "distdir"], cwd=build, check=True)
        (build / NAME / "PKG-INFO").write_text(METADATA, encoding="utf-8")
        with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as tarball:
            tarball.add(build / NAME, NAME)
    return f"{NAME}.tar.gz"
