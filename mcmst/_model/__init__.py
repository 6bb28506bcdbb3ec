"""The objects that users hold: `Graph`, `Front` and `Tree`, and the checks of arguments that refer to them."""
