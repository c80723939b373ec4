"""Print pip constraints that hold the package's dependencies at the lowest versions it allows."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    settings = Path(__file__).resolve().parents[1] / "pyproject.toml"
    project = tomllib.loads(settings.read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for requirement in [*project["dependencies"], *extras["fast"], *extras["jpeg"]]:
        print(requirement.replace(">=", "=="))
