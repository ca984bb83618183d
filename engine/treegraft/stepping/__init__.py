"""Runs of the engine, kept so that they can be walked forward and back.

| Module | Holds |
|---|---|
| `recording` | the events of one translation, and the chart at each of them |
| `words` | each output word with its faults and the rules that made it |
| `alignment` | how one pair was aligned |
| `pair` | the subtree pairs of one pair, and the candidates from each |
| `writings` | the ways to write one side of a subtree pair |
| `replay` | the filter's steps, from the ledger |
"""
