"""How any map is made: from stations, cell by cell, or along paths. It names no quantity."""
