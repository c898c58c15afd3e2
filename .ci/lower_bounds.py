"""Print constraints that hold each dependency at its lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [listed for name, listed in project["optional-dependencies"].items() if name != "dev"]
for requirement in sorted(set().union(project["dependencies"], *extras)):
    found = re.fullmatch(r"([\w.-]+)(?:\[.*?\])? *>= *([\w.]+)[^;]*(;.*)?", requirement)
    if not found:
        raise SystemExit(f"pyproject.toml: give {requirement} a lower bound, as name>=version")
    print(f"{found[1]}=={found[2]}{found[3] or ''}")
