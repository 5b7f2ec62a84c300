"""Cells to records: what each column of a table means."""
