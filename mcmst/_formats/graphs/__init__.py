"""Graph files, with a module for each format. A new one needs a line in the table of `formats.py`."""
