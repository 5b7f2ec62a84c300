"""Layers to files."""
