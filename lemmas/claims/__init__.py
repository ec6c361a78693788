"""What is claimed: the ledger, each claim's statement, and the constants."""
