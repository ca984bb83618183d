"""Rule induction (Lavoie et al. 2001)."""
