# Between vectors and NumPy arrays.
import numpy as np

from cpython.buffer cimport PyBUF_SIMPLE, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, int64_t, uint16_t, uint8_t
from libc.string cimport memcpy

from mcmst._kernel.inline.vector cimport Vector


# Looked up once, as a small solve converts some dozens of arrays.
cdef object FLAG = np.dtype(np.bool_), BYTE = np.dtype(np.uint8)
cdef object INDEX = np.dtype(np.int32), INTEGER = np.dtype(np.int64)
cdef object new_array = np.empty, contiguous_array = np.ascontiguousarray


cdef object to_array(const void* data, size_t count, object dtype):
    cdef Py_buffer buffer
    array = new_array(count, dtype)
    if count:
        PyObject_GetBuffer(array, &buffer, PyBUF_WRITABLE)
        memcpy(buffer.buf, data, buffer.len)
        PyBuffer_Release(&buffer)
    return array


cdef int from_array(void* data, object values, object dtype) except -1:
    cdef Py_buffer buffer
    PyObject_GetBuffer(contiguous_array(values, dtype), &buffer, PyBUF_SIMPLE)
    if buffer.len:
        memcpy(data, buffer.buf, buffer.len)
    PyBuffer_Release(&buffer)
    return 0


cdef object flags_array(const Vector[uint8_t]& values):
    return to_array(values.const_data(), values.size(), FLAG)


cdef object indices_array(const Vector[int32_t]& values):
    return to_array(values.const_data(), values.size(), INDEX)


cdef object integers_array(const Vector[int64_t]& values):
    return to_array(values.const_data(), values.size(), INTEGER)


cdef class Handover:
    """The memory of a vector, which an array has taken over. No run is charged for it any more."""

    cdef Vector[uint16_t] shorts
    cdef Vector[int32_t] indices
    cdef Vector[int64_t] integers
    cdef readonly dict __array_interface__

    cdef object as_array(self, void* data, size_t count, str kind):
        if not count:
            return np.empty(0, kind)
        self.__array_interface__ = {
            "version": 3, "shape": (count,), "typestr": np.dtype(kind).str, "data": (<size_t>data, False)
        }
        return np.asarray(self)


cdef object take_shorts(Vector[uint16_t]& values):
    cdef Handover owner = Handover()
    owner.shorts.swap(values)
    owner.shorts.shrink_to_fit()
    return owner.as_array(owner.shorts.data(), owner.shorts.size(), "int16")


cdef object take_indices(Vector[int32_t]& values):
    cdef Handover owner = Handover()
    owner.indices.swap(values)
    owner.indices.shrink_to_fit()
    return owner.as_array(owner.indices.data(), owner.indices.size(), "int32")


cdef object take_integers(Vector[int64_t]& values):
    cdef Handover owner = Handover()
    owner.integers.swap(values)
    owner.integers.shrink_to_fit()
    return owner.as_array(owner.integers.data(), owner.integers.size(), "int64")


cdef int load_flags(Vector[uint8_t]& target, object values) except -1:
    target.resize_unset(values.size)
    return from_array(target.data(), values, BYTE)


cdef int load_indices(Vector[int32_t]& target, object values) except -1:
    target.resize_unset(values.size)
    return from_array(target.data(), values, INDEX)


cdef int load_integers(Vector[int64_t]& target, object values) except -1:
    target.resize_unset(values.size)
    return from_array(target.data(), values, INTEGER)
