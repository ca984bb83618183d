"""The five screens, and the dialogues over them."""
