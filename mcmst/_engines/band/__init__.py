"""Band search: the front is covered with boxes, and each is searched among the nearly shortest trees of a direction.

It keeps the regions and what is found, and leaves each region to `staircase` or `walks`.
"""
