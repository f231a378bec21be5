"""The exceptions and the warning."""

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class Error(Exception):
    """The base of conformesh's exceptions. The message names the cause and what to try."""


class InputError(Error, ValueError):
    """Wrong usage, or a file that cannot be read or written."""


class ComputeError(Error, RuntimeError):
    """The input was read, but no valid result could be computed."""


class BackendError(Error, RuntimeError):
    """The requested back end is missing or has failed."""


class OutOfMemory(BackendError, MemoryError):
    """The job does not fit in the memory of the host or the GPU."""


class Cancelled(Error):
    """The progress callback returned False."""


class QualityWarning(UserWarning):
    """A result was returned, but something about it deserves a look."""


def issue_warnings(messages: Iterable[str]) -> None:
    """Issues each message as a QualityWarning at the line that called into this package."""
    package = os.path.dirname(__file__)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, QualityWarning, stacklevel=level)
