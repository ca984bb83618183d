"""Treegraft's engine. Start from `Project`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from treegraft.errors import InputError

if TYPE_CHECKING:
    from treegraft.project.project import Project

__all__ = ["InputError", "Project"]


def __getattr__(name: str) -> object:
    # Loaded on demand, so that importing one module of the engine does not import them all.
    if name == "Project":
        from treegraft.project.project import Project

        return Project
    raise AttributeError(f"module 'treegraft' has no attribute {name!r}")
