"""From files and tables to problems."""
