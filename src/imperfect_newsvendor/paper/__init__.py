"""The computation that the paper published, and its printed numbers."""
