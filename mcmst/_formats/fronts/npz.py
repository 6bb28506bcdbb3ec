"""Saves and reads a whole front as a compressed NumPy archive, without pickle."""

import io
import json
import math
import zipfile

import numpy as np
from numpy.lib import format as npy

from mcmst._base.arrays import Array
from mcmst._base.errors import InputError
from mcmst._formats.fronts.fields import check_header, damaged, front_record, header_of
from mcmst._formats.fronts.json import parse_json
from mcmst._formats.input_files import ZIP_MARK, File
from mcmst._formats.limits import most_front_bytes
from mcmst._formats.output_files import open_binary
from mcmst._formats.records import FrontRecord
from mcmst._formats.zip_archives import ZIP_ERRORS, open_zip


def write(front: FrontRecord, file: File) -> None:
    """Write an archive that `numpy.load` opens. The trees are streamed into it."""
    graph = front.graph
    arrays = {
        "header": np.array(json.dumps(header_of(front))),
        "edges": graph.ends,
        **{f"weights_{position}": column for position, column in enumerate(graph.columns)},
        "costs": front.costs,
        "proven": front.proven,
    }
    with open_binary(file) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
        with archive.open("trees.npy", "w", force_zip64=True) as member:
            layout = {"descr": "<i4", "fortran_order": False, "shape": (len(front.costs), front.tree_size)}
            npy.write_array_header_1_0(member, layout)
            for trees in front.trees:
                member.write(trees.astype("<i4", copy=False).tobytes())


def matches(content: bytes | str) -> bool:
    """Whether the content is a zip archive."""
    return isinstance(content, bytes) and content.startswith(ZIP_MARK)


def read(content: bytes) -> FrontRecord:
    """Read what `write` wrote."""
    with open_zip(io.BytesIO(content), most_front_bytes()) as archive:
        if "header.npy" not in archive.namelist():
            raise InputError("this is not a front saved by mcmst")
        header = parse_json(str(_member(archive, "header")))
        check_header(header)
        objectives = header.get("objectives")
        count = len(objectives) if isinstance(objectives, list) else 0
        weights = [_member(archive, f"weights_{position}") for position in range(count)]
        edges, costs, proven, trees = (_member(archive, name) for name in ("edges", "costs", "proven", "trees"))
    return front_record(header, edges, weights, costs, proven, trees)


def _member(archive: zipfile.ZipFile, name: str) -> Array:
    try:
        entry = archive.getinfo(f"{name}.npy")
        with archive.open(entry) as member:
            # NumPy allocates what the array's own header claims, so that is checked first.
            read_header = npy.read_array_header_1_0 if npy.read_magic(member) == (1, 0) else npy.read_array_header_2_0
            shape, _, dtype = read_header(member)
            if not dtype.hasobject and member.tell() + math.prod(shape) * dtype.itemsize != entry.file_size:
                raise ValueError("its size is not the one that it states")
            member.seek(0)
            return npy.read_array(member, allow_pickle=False)
    except KeyError:
        raise damaged(f"{name!r} is missing") from None
    except ZIP_ERRORS as error:
        raise damaged(f"{name!r} cannot be read ({error})") from None
