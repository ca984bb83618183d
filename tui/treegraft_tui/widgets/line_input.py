"""A line to type in."""

from textual.widgets import Input


class LineInput(Input):
    def __init__(self, placeholder: str = "", value: str = ""):
        super().__init__(value, placeholder, compact=True)
        self.cursor_blink = False
