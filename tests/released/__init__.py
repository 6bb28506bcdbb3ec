"""Files that released versions saved, which must open in every later one."""
