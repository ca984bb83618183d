"""The phrase aligner of Groves, Hearne and Way (2004). The way in is `aligner`."""
