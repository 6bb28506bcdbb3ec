"""What the walks and the search for one best tree need under limits on degrees.

`hubs.pxd` counts edges at hubs, and `swapping.pxd` visits the trees of a band that keep the limits.
"""
