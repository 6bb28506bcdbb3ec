# Sleator and Tarjan's link-cut trees: a forest that gains and loses links, and finds the longest node on a path.
#
# Each step takes amortised logarithmic time.
# 1. The forest is cut into paths, and each path is a splay tree, ordered from the root of its tree downwards.
# 2. The root of a splay tree has as its parent the node above its path, which does not have it as a child.
# 3. Node 0 stands for none. It is shorter than any other, and its other fields mean nothing.
from libc.stdint cimport int32_t, int64_t


cdef struct Splayed:
    int64_t length
    int32_t[2] children
    int32_t parent
    int32_t longest     # in its splay subtree
    int32_t below       # while it is splayed, the next node on the way down
    bint flipped        # the children of all in its splay subtree are yet to be exchanged


cdef inline bint is_splay_root(const Splayed* nodes, int32_t node) noexcept nogil:
    cdef const Splayed* parent = &nodes[nodes[node].parent]
    return not nodes[node].parent or (parent.children[0] != node and parent.children[1] != node)


cdef inline void find_longest(Splayed* nodes, int32_t node) noexcept nogil:
    cdef int32_t other, longest = node
    cdef int side
    for side in range(2):
        other = nodes[nodes[node].children[side]].longest
        if nodes[other].length > nodes[longest].length:
            longest = other
    nodes[node].longest = longest


cdef inline void hand_flip_down(Splayed* nodes, int32_t node) noexcept nogil:
    cdef int32_t left = nodes[node].children[0], right = nodes[node].children[1]
    if nodes[node].flipped:
        nodes[node].children[0], nodes[node].children[1] = right, left
        nodes[left].flipped = not nodes[left].flipped
        nodes[right].flipped = not nodes[right].flipped
        nodes[node].flipped = False


cdef inline void rotate_up(Splayed* nodes, int32_t node) noexcept nogil:
    cdef int32_t parent = nodes[node].parent, above = nodes[parent].parent
    cdef int side = nodes[parent].children[1] == node
    cdef int32_t inner = nodes[node].children[1 - side]
    if not is_splay_root(nodes, parent):
        nodes[above].children[nodes[above].children[1] == parent] = node
    nodes[node].parent, nodes[parent].parent, nodes[inner].parent = above, node, parent
    nodes[node].children[1 - side], nodes[parent].children[side] = parent, inner
    find_longest(nodes, parent)


cdef inline void splay(Splayed* nodes, int32_t node) noexcept nogil:
    cdef int32_t parent, above, at = node
    cdef bint in_line
    nodes[node].below = 0
    while not is_splay_root(nodes, at):
        nodes[nodes[at].parent].below = at
        at = nodes[at].parent
    while at:
        hand_flip_down(nodes, at)
        at = nodes[at].below
    while not is_splay_root(nodes, node):
        parent = nodes[node].parent
        if not is_splay_root(nodes, parent):
            above = nodes[parent].parent
            in_line = (nodes[above].children[1] == parent) == (nodes[parent].children[1] == node)
            rotate_up(nodes, parent if in_line else node)
        rotate_up(nodes, node)
    find_longest(nodes, node)


cdef inline void expose(Splayed* nodes, int32_t node) noexcept nogil:
    """Make one splay tree of just the path from the root to a node, with that node on top."""
    cdef int32_t lower = 0, at = node
    while at:
        splay(nodes, at)
        nodes[at].children[1] = lower
        lower, at = at, nodes[at].parent
    splay(nodes, node)


cdef inline void make_root(Splayed* nodes, int32_t node) noexcept nogil:
    expose(nodes, node)
    nodes[node].flipped = not nodes[node].flipped


cdef inline int32_t longest_between(Splayed* nodes, int32_t first, int32_t second) noexcept nogil:
    """Both must be in one tree."""
    make_root(nodes, first)
    expose(nodes, second)
    return nodes[second].longest


cdef inline void remove_from_path(Splayed* nodes, int32_t node) noexcept nogil:
    """Cut out an inner node of the path that `longest_between` has just exposed. It must have no other link."""
    cdef int side
    splay(nodes, node)
    for side in range(2):
        nodes[nodes[node].children[side]].parent = 0
        nodes[node].children[side] = 0


cdef inline void link_through(Splayed* nodes, int32_t first, int32_t middle, int32_t second) noexcept nogil:
    """Join two trees by way of a node that has no link."""
    make_root(nodes, first)
    expose(nodes, second)
    nodes[first].parent, nodes[middle].parent = middle, second
