# Tells tests which paths of the engines a solve takes, so that a test of one can assert that it reached it.


cdef bint recording = False
cdef object paths_taken = None


cdef void took(const char* path) noexcept nogil:
    if recording:
        with gil:
            if paths_taken is not None:
                paths_taken.add(path.decode("ascii"))


def record_paths(paths):
    """From now on, add the name of each path that any thread takes to this set. None ends that."""
    global recording, paths_taken
    recording, paths_taken = paths is not None, paths
