"""Compiled parts that the engines share. They make one extension module, `native`, and some inline headers."""
