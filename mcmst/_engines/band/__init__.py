"""Band search: the front is covered with boxes, and each is searched among the nearly shortest trees of a direction."""
