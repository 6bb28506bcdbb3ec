"""Imports optional packages at the moment they are needed."""

import importlib
from typing import Any

from mcmst._base.errors import MissingExtraError


def import_optional(module: str, extra: str) -> Any:
    """Import `module`, or say which extra of mcmst installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(f"this needs {package}: install the extra mcmst[{extra}] ({error})") from error
