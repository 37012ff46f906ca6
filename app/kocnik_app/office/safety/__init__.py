"""The safety manager's work: the monthly report, incident files and the audit log in words."""
