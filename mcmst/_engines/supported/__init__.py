"""The corners of the convex hull of a problem's costs."""
