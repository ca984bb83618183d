"""What the editor can ask for. Each takes a `View` and returns plain data, in code points."""
