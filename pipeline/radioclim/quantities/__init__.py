"""Checked records to finished layers."""
