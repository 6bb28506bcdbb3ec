"""Checks that Cython files keep to the layers in pyproject.toml. import-linter reads Python files only."""

import graphlib
import re
import sys
from pathlib import Path

from importlinter.api import read_configuration

contract = next(each for each in read_configuration()["contracts_options"] if each["type"] == "layers")
ranks = {name: rank for rank, layer in enumerate(contract["layers"]) for name in re.findall(r"\w+", layer)}
# The parts of growth are compiled into `_core`, which the Python side of growth imports.
ranks["_core"] = ranks["_engines"]

faults, uses = [], {}
for path in sorted(path for path in Path("mcmst").rglob("*") if path.suffix in (".pyx", ".pxd", ".pxi")):
    text, own = path.read_text(), path.with_suffix("").parts[1:]
    used = [name.split(".") for name in re.findall(r"^\s*(?:from|c?import) mcmst\.([\w.]+)", text, re.M)]
    for name in re.findall(r'^include "(.*)"', text, re.M):
        used.append((path.parent / name).resolve().relative_to(Path("mcmst").resolve()).with_suffix("").parts)
    if re.search(r"^\s*from \.", text, re.M):
        faults.append(f"{path} has a relative import")
    for other in used:
        beside = ranks[other[0]] == ranks[own[0]] and own[0] not in (other[0], "_core")
        if beside or ranks[other[0]] < ranks[own[0]]:
            faults.append(f"{path} may not use mcmst.{'.'.join(other)}")
    uses.setdefault(own, set()).update(map(tuple, used))
graphlib.TopologicalSorter(uses).prepare()
sys.exit("\n".join(faults) or None)
