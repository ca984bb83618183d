"""The Treegraft engine and its public Python API."""
