"""Puts the Go programs inside the package.

They are built from the repository around this folder, unless scripts/package-python brings them ready:
it sets CURVESWEEP_BUILD_PROGRAMS, CURVESWEEP_BUILD_VERSION and CURVESWEEP_BUILD_PLATFORM.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.errors import ExecError

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # setuptools before 70.1
    from wheel.bdist_wheel import bdist_wheel

REPOSITORY = Path(__file__).resolve().parent.parent.parent
VERSION_VARIABLE = "github.com/curvesweep/curvesweep/internal/sys/release.stamped"


def release_name() -> str:
    if name := os.environ.get("CURVESWEEP_BUILD_VERSION"):
        return name
    try:
        return subprocess.check_output(
            ["git", "describe", "--tags", "--always"], cwd=REPOSITORY, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        return "dev"


def package_version(name: str) -> str:
    """Spell a tag, the output of git describe or any other name as PEP 440 asks."""
    tagged = re.fullmatch(r"v?(\d+(?:\.\d+)+)(?:-?(alpha|beta|rc)\.?(\d+))?(?:-(\d+)(?=-g))?(.*)", name)
    number, stage, count, commits, rest = tagged.groups("") if tagged else ("0.0.0", "", "", "", name)
    local = ".".join(re.findall(r"[a-z0-9]+", rest.lower()))
    return number + stage + count + (commits and f".post{commits}") + (local and f"+{local}")


def build_programs(folder: Path) -> None:
    if not (REPOSITORY / "cmd" / "coordinator").is_dir():
        raise ExecError("curvesweep's Go source is not around this folder: "
                        "install from a whole clone, from the git URL, or from a wheel of a release")
    go = shutil.which("go")
    if go is None:
        raise ExecError("installing curvesweep from source needs Go, which is not on PATH: "
                        "get it from https://go.dev/dl, or install a wheel of a release")
    command = [go, "build", "-trimpath", "-buildvcs=false", f"-ldflags=-s -w -X {VERSION_VARIABLE}={release_name()}",
               "-o", f"{folder}{os.sep}", "./cmd/coordinator", "./cmd/worker"]
    if subprocess.run(command, cwd=REPOSITORY, env={**os.environ, "CGO_ENABLED": "0"}).returncode != 0:
        raise ExecError("Go could not build curvesweep, for the reason above: mend that, or install a wheel")
    shutil.copy(REPOSITORY / "LICENSE", folder)


class BuildWithPrograms(build_py):
    def run(self) -> None:
        super().run()
        package = Path("src" if self.editable_mode else self.build_lib, "curvesweep").resolve()
        shutil.rmtree(package / "bin", ignore_errors=True)
        if ready := os.environ.get("CURVESWEEP_BUILD_PROGRAMS"):
            shutil.copytree(ready, package / "bin")
        else:
            build_programs(package / "bin")


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class AnyPythonWheel(bdist_wheel):
    """The programs tie a wheel to a system, but not to a version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", os.environ.get("CURVESWEEP_BUILD_PLATFORM") or super().get_tag()[2]


setup(
    version=package_version(release_name()),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithPrograms, "bdist_wheel": AnyPythonWheel},
)
