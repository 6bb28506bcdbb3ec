"""Heuristics to set against the exact front, and parts to build others from. None proves a point efficient."""

from mcmst.heuristics._mutation import mutate
from mcmst.heuristics._similarity import similarity
from mcmst.heuristics._subgraph_ea import subgraph_ea
from mcmst.heuristics._zhou_gen import zhou_gen_ga

__all__ = ["mutate", "similarity", "subgraph_ea", "zhou_gen_ga"]
