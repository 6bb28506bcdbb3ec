from mcmst._base.arrays import Indices, Integers
from mcmst._kernel.native import Control

def displaced_edges(n_vertices: int, ends: Indices, lengths: Integers, control: Control) -> Indices: ...
