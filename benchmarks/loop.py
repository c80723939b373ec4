"""How long the book takes to build and to test, beside doing the same with no shared work.

It works in a fresh copy of the checkout, and takes about five times as long as a cold build.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import print_table, report

ROOT = Path(__file__).resolve().parents[1]
LIGHT_CHAPTER = "book/03-ssim-in-the-dct-domain.ipynb"
BUILD = ["-c", "from jupyter_book.cli.main import main; main()", "build", ".", "--all", "-W", "-n"]
TEST = ["-m", "pytest", "-q", "-n", "2"]
failures: list[list[str]] = []


def seconds(folder: Path, arguments: list[str], **variables: str) -> float:
    """Time one Python command on the copy's own package, and note if it fails."""
    environment = os.environ | {"PYTHONPATH": str(folder)} | variables
    start = time.perf_counter()
    result = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    if result.returncode:
        failures.append(arguments)
        print(result.stdout[-30000:] + result.stderr[-2000:])
    print(f"{time.perf_counter() - start:.0f} s: {' '.join(arguments[2:])} {variables}", flush=True)
    return time.perf_counter() - start


def main() -> None:
    """Measure, and compare with the targets."""
    with tempfile.TemporaryDirectory() as parent:
        folder = Path(parent, "book")
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".venv", ".git", "_build"))
        cold = seconds(folder, BUILD)
        tests = seconds(folder, [*TEST, "-m", "not slow"], PERCEPBOOK_BUILT="1")
        unchanged = seconds(folder, BUILD)
        chapter = folder / LIGHT_CHAPTER
        chapter.write_bytes(chapter.read_bytes().replace(b"B = 8", b"B = 4 + 4"))
        edited = seconds(folder, BUILD)

        # The plain way: one notebook at a time, and then the tests, with nbval running each again.
        shutil.rmtree(folder / "_build")
        serial = seconds(folder, BUILD, PERCEPBOOK_JOBS="1")
        nbval = seconds(folder, [*TEST, "-m", "nbval", "book"])

    test, plain = cold + tests, serial + tests + nbval

    print_table(
        ["Command", "Time", "The plain way", "Ratio"],
        [
            ["`make book`, cold", f"{cold:.0f} s", f"{serial:.0f} s", f"{cold / serial:.2f}"],
            ["`make test`, cold", f"{test:.0f} s", f"{plain:.0f} s", f"{test / plain:.2f}"],
            ["`make book`, nothing changed", f"{unchanged:.0f} s", "", ""],
            ["`make book`, chapter 3's code changed", f"{edited:.0f} s", "", ""],
        ],
    )
    report(
        {
            "every command succeeds": not failures,
            "a cold build in 0.65 of the serial time": cold <= 0.65 * serial,
            "the tests in 0.7 of the plain time": test <= 0.7 * plain,
            "an unchanged book in under 45 s": unchanged < 45,
            "a light chapter's edit in under 45 s": edited < 45,
        }
    )


if __name__ == "__main__":
    main()
