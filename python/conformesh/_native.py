"""Loads the compiled module, naming the system package that it lacks if it cannot."""

import re


def debian_package(message: str) -> str | None:
    """The package of the library that a message of the dynamic loader reports as missing."""
    missing = re.search(r"(lib[\w+-]+)\.so\.(\d+): cannot open", message)
    if missing is None:
        return None
    name, version = missing.groups()
    if name == "libz":
        return "zlib1g"
    return f"{name}-{version}" if name[-1].isdigit() else name + version


try:
    from . import _core as core
except ImportError as error:
    package = debian_package(str(error))
    if package is None:
        raise
    raise ImportError(f"{error}. On Debian: apt-get install {package}") from error

__all__ = ["core"]
