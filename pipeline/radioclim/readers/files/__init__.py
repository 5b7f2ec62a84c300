"""Bytes to cells: archives, encodings, workbooks and other containers."""
