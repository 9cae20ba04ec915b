"""Packages that only the `notebooks` extra installs."""

import importlib
from types import ModuleType


def load(name: str) -> ModuleType:
    """Import a module when it is first needed, so that `from smpp import *` needs no extra."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f'smpp.compendium needs {error.name}: pip install "stable-mpp[notebooks]"',
            name=error.name,
        ) from None
