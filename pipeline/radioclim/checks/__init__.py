"""Records to checked records."""
