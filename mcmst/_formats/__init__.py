"""Turns files and other libraries' objects into the plain records of `records.py`, and records into them.

Nothing here knows `Graph` or `Front`. The loose modules serve all formats.
"""
