"""Prints pip constraints that hold each requirement of pyproject.toml to its lower bound, if it has one."""

import re
from pathlib import Path

text = (Path(__file__).resolve().parent.parent / "pyproject.toml").read_text()
print(*sorted({f"{name}=={version}" for name, version in re.findall(r'"([\w.-]+)>=([\d.]+)"', text)}), sep="\n")
