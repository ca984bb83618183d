"""The engine's data as styled lines. Nothing here has state."""
