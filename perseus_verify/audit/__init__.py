"""The audit: its evidence, its pytest process and its page."""
