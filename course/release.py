"""Make the students' notebooks from the sources: python -m course.release."""

import tempfile
from pathlib import Path

from course.workspace import ASSIGNMENTS, COURSE, open_course
from percepbook.core.atomic import write_atomically

RELEASED = COURSE.parent / "book/assignments"


def generate() -> dict[str, bytes]:
    """Give each student notebook's name and content."""
    with tempfile.TemporaryDirectory() as folder:
        open_course(Path(folder))
        paths = (Path(folder, "release", name, f"{name}.ipynb") for name in ASSIGNMENTS)
        return {path.name: path.read_bytes() for path in paths}


if __name__ == "__main__":
    for name, content in generate().items():
        write_atomically(RELEASED / name, content)
        print(f"book/assignments/{name}")
