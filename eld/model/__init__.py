"""Cases, schedules and the audit. No input or output happens here."""
