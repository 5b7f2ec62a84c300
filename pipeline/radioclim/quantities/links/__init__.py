"""The regulator's maps and the link register: what the climate maps mean for a radio path."""
