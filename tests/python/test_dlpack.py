"""Tensors of other libraries. A host array in disguise stands in for a CUDA tensor."""

import ctypes

import conformesh
import numpy as np
import pytest

POINTS = conformesh.sample("sphere", 500)
CPU, CUDA = 1, 2


class Tensor:
    def __init__(self, array, device):
        self.array, self.device, self.streams = array, device, []

    def __dlpack_device__(self):
        return self.device, 0

    def __dlpack__(self, *, stream=None, **others):
        self.streams.append(stream)
        capsule = self.array.__dlpack__()
        prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        address = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, b"dltensor")
        device_type = ctypes.c_int32.from_address(address + ctypes.sizeof(ctypes.c_void_p))
        device_type.value = self.device
        return capsule


def test_a_host_tensor_gives_the_arrays_result():
    assert np.array_equal(conformesh.mesh(Tensor(POINTS, CPU)).map, conformesh.mesh(POINTS).map)


@pytest.mark.parametrize("options, stream", [({}, 1), ({"stream": 0}, 1), ({"stream": 7000}, 7000)])
def test_the_producer_is_told_the_stream_and_the_cpu_never_reads_device_memory(options, stream):
    tensor = Tensor(POINTS, CUDA)
    with pytest.raises(conformesh.Error, match="GPU|CUDA|cuda"):
        conformesh.mesh(tensor, backend="cpu", **options)
    assert tensor.streams == [stream]


def test_a_device_tensor_of_the_wrong_form_says_what_was_expected():
    with pytest.raises(TypeError, match="float32 or float64"):
        conformesh.mesh(Tensor(POINTS.astype(np.int32), CUDA))
    with pytest.raises(ValueError, match="contiguous"):
        conformesh.mesh(Tensor(np.asfortranarray(POINTS), CUDA))


def test_a_blocks_output_must_be_where_the_points_are():
    with pytest.raises(TypeError, match="give out"):
        conformesh.normals(Tensor(POINTS, CUDA))
    with pytest.raises(conformesh.InputError, match="on the device of the points"):
        conformesh.normals(Tensor(POINTS, CUDA), out=np.empty_like(POINTS))
