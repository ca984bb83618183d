"""The rule language: its model, parser, printer and the checks that need no corpus."""
