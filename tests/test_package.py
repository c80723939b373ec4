import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import percepbook as pb
from percepbook import course, display

PACKAGE = Path(pb.__file__).parent
MAY_IMPORT = {
    "core": set(),
    "images": set(),
    "transforms": {"images"},
    "metrics": {"images", "transforms"},
    "rate": {"images", "transforms", "metrics"},
    "codec": {"images", "transforms", "metrics"},
    "restoration": {"images", "transforms", "metrics"},
    "evaluation": {"images", "transforms", "metrics"},
    "cli": {"images", "metrics", "codec", "evaluation"},
    "display": {"images"},
}
PUBLIC = {
    name: getattr(module, name) for module in (pb, course, display) for name in module.__all__
}


@pytest.mark.parametrize("path", sorted(PACKAGE.glob("*/*.py")), ids=lambda path: path.name)
def test_imports_run_one_way(path):
    layer = path.parent.name
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("percepbook"):
            assert node.module.split(".")[1] in {layer, "core", *MAY_IMPORT[layer]}


def test_import_is_light():
    heavy = {"matplotlib", "ipywidgets", "jpeglib", "numba"}
    code = f"import sys, percepbook; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_functions_have_an_example_and_a_chapter(name):
    assert ">>>" in PUBLIC[name].__doc__
    assert ":doc:`" in PUBLIC[name].__doc__


def test_api_page_is_complete():
    page = (PACKAGE.parent / "book/appendices/api.md").read_text(encoding="utf-8")
    assert [name for name in PUBLIC if not re.search(rf":: {name}\b", page)] == []
