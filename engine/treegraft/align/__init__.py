"""Links between the nodes of a source tree and a target tree."""
