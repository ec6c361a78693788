"""What must hold: traces, legality, a checker for each claim, the constants and the proofs."""
