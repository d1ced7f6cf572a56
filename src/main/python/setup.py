"""Puts the Java program into the package, which then needs no Maven."""

import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent


def place_program(package: Path) -> None:
    """Copy the program from a source archive, or else build it from the checkout."""
    shutil.rmtree(package / "program", ignore_errors=True)
    if (HERE / "eknockoff" / "program").is_dir():
        shutil.copytree(HERE / "eknockoff" / "program", package / "program")
        return
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("Building eknockoff needs Maven and a JDK 17 or later; install them.")
    flags = ["-B", "-q", "-Dquick", "-Dmaven.test.skip", f"-Dprogram={package.resolve()}"]
    subprocess.run([maven, *flags, "package"], cwd=HERE.parents[2], check=True)


class Build(build_py):  # type: ignore[misc]
    """Builds a wheel's content."""

    def run(self) -> None:
        """Add the program to the modules."""
        super().run()
        place_program(Path(self.build_lib, "eknockoff"))


class Archive(sdist):  # type: ignore[misc]
    """Builds a source archive, which has no checkout around it."""

    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        """Add the program to the sources."""
        super().make_release_tree(base_dir, files)
        place_program(Path(base_dir, "eknockoff"))


setup(
    license="Apache-2.0",
    cmdclass={"build_py": Build, "sdist": Archive},
    # The program's native libraries are those of this platform.
    options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}},
)
