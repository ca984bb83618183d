"""What a rule means: matching, the chart, and building the target tree."""
