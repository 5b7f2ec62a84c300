"""The workflow file: its keys, and their validation before any work starts."""
