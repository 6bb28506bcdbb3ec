"""Reads TNTP networks: metadata in angle brackets, a header after `~`, then a table with a row per arc."""

import re

from mcmst._base.errors import InputError
from mcmst._formats.directions import Rows, doubt_unmerged
from mcmst._formats.options import Content
from mcmst._formats.tables.column_names import end_columns
from mcmst._formats.tables.edge_rows import HEAD_ROWS
from mcmst._formats.tables.edge_table import Table, read_table
from mcmst._formats.tables.splitting import first_rows, split_grid, split_rows

_MARK = re.compile(r"^[^\S\n]*<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>", re.IGNORECASE | re.MULTILINE)
_LINKS = re.compile(r"<NUMBER OF LINKS>\s*([0-9]{1,18})\b", re.IGNORECASE)
_ARC = re.compile(r"^[^\S\n]*[0-9]+[^\S\n]+[0-9]+[^\S\n].*", re.MULTILINE)
_ROW_END = re.compile(r";[^\S\n]*$|~.*", re.MULTILINE)
_USUAL_NAMES = "init_node term_node capacity length free_flow_time b power speed toll link_type"


def matches(content: Content) -> bool:
    """Whether there is a line of metadata."""
    return _MARK.search(content.start) is not None and content.options.separator is None


def read(content: Content) -> Rows:
    """Read the arcs by the rules for tables."""
    text, options, remarks = content.text, content.options, content.remarks
    if re.search(r"^[^\S\n]*Origin\s+[0-9]", content.start, re.MULTILINE):
        raise InputError("this TNTP file holds trips, not a network: give the file that ends in _net.tntp")
    first = _ARC.search(text)
    if first is None:
        raise InputError("there is no arc below the TNTP metadata: is the file cut off?")
    above, arc = text[: first.start()].split("\n")[:-1], _ROW_END.sub("", first[0])
    body = _ROW_END.sub("", text[first.start() :])
    if "\t" not in arc.strip():
        body = "\n".join("\t".join(line.split()) for line in body.split("\n"))
    margin = body[: len(body) - len(body.lstrip())].count("\t")
    header = "\t" * margin + "\t".join(_names(above, len(arc.split())))
    table = "\n" * (len(above) - 1) + ("" if options.header is False else header) + "\n" + body
    head = first_rows(split_rows(table, "\t"), HEAD_ROWS)
    rows = read_table(Table(head, lambda line: split_grid(table, "\t", line), "\t"), options, remarks)
    if (stated := _LINKS.search(content.start)) and int(stated[1]) != len(rows.graph.ends):
        remarks.doubts.append(
            f"the metadata counts {int(stated[1]):,} links, but there are {len(rows.graph.ends):,}: if the file is "
            "whole, correct <NUMBER OF LINKS>"
        )
    if options.opposites is None:
        doubt_unmerged(rows.graph.ends, remarks)
    return rows


def _names(above: list[str], width: int) -> list[str]:
    """The names in the last line that has one for each column, or else those of the usual columns."""
    lines = [line.strip().lstrip("~").rstrip(";").strip() for line in reversed(above)]
    splits = [
        [name.strip() for name in re.split(gap, line) if name.strip()]
        for line in lines
        if line and not line.startswith("<")
        for gap in (r"\t", r"\s{2,}|\t", r"\s+")
    ]
    named = [names for names in splits if end_columns(names)]
    fitting = [names for names in named if len(names) == width] or [names for names in named if len(names) > width]
    usual = _USUAL_NAMES.split()
    if not fitting and width != len(usual):
        fitting = [names for names in splits if len(names) == width]
        if not fitting:
            raise InputError(
                f"no line that starts with ~ names the {width} columns: add one, with tabs between the names"
            )
    return fitting[0] if fitting else usual
