"""The trusted checker: from a trace to a report."""
