"""The experiments that are too large for a chapter. docs/records.md says how to run them."""
