"""The inspection record that every method shares: who, when and with what, findings, approval and the report."""
