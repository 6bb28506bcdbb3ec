"""Saves and reads a whole front as a compressed NumPy archive, with every tree written out."""

import json

import numpy as np
from numpy.lib import format as npy

from mcmst._base.errors import InputError
from mcmst._formats.fronts.archives import Archive, common_arrays, new_archive
from mcmst._formats.fronts.fields import check_header, header_of, listed_record
from mcmst._formats.fronts.json import parse_json
from mcmst._formats.input_files import ZIP_MARK, File
from mcmst._formats.records import FrontRecord


def write(front: FrontRecord, file: File) -> None:
    """Write an archive that `numpy.load` opens. The trees are streamed into it."""
    arrays = {"header": np.array(json.dumps(header_of(front))), **common_arrays(front)}
    with new_archive(file, arrays) as archive, archive.open("trees.npy", "w", force_zip64=True) as member:
        layout = {"descr": "<i4", "fortran_order": False, "shape": (len(front.costs), front.tree_size)}
        npy.write_array_header_1_0(member, layout)
        for trees in front.trees:
            member.write(trees.astype("<i4", copy=False).tobytes())


def matches(content: bytes | str) -> bool:
    """Whether the content is a zip archive."""
    return isinstance(content, bytes) and content.startswith(ZIP_MARK)


def read(content: bytes) -> FrontRecord:
    """Read what `write` wrote."""
    archive = Archive(content)
    if "header.npy" not in archive:
        raise InputError("this is not a front saved by mcmst")
    header = parse_json(str(archive.array("header")))
    check_header(header)
    graph = archive.graph(header)
    costs, proven, trees = archive.array("costs"), archive.array("proven", width=1), archive.array("trees", width=4)
    return listed_record(header, graph, costs, proven, trees)
