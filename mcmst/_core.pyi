from mcmst._base.arrays import Array, Flags, Indices, Integers
from mcmst._data.degrees import Degrees
from mcmst._data.problem import Problem
from mcmst._data.rules import Rules
from mcmst._engines.growth.packed import Packed
from mcmst._engines.growth.window import Window
from mcmst._kernel.native import Control

OUTCOMES: tuple[str, ...]

def lightest_first(problem: Problem) -> Indices: ...
def strongest_vertex(problem: Problem) -> int: ...
def pack_weights(weights: Integers, tree_size: int) -> tuple[int, Array]: ...
def unpack_costs(costs: Array, objectives: int, width: int) -> Integers: ...
def grow_literally(
    packed: Packed, control: Control, *, rules: Rules | None, root: int, all_trees: bool, log: list[Indices] | None
) -> tuple[tuple[Array, Array] | None, int, list[int]]: ...
def grow_groups(
    packed: Packed,
    control: Control,
    *,
    root: int,
    first_edge: bool,
    siblings: bool,
    all_trees: bool,
    shortcuts: bool,
    window: Window | None,
) -> tuple[tuple[Array, Array] | None, int, list[int]]: ...
def visit_trees(
    packed: Packed, degrees: Degrees | None, control: Control, *, all_trees: bool
) -> tuple[tuple[Array, Array] | None, int]: ...
def within_slack(n_vertices: int, ends: Indices, lengths: Integers, limit: int) -> Flags: ...
