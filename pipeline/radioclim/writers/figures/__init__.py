"""The parts of a map's picture. `writers.picture` lays them out on a page."""

#: The endings of the files that a picture can be saved as.
PICTURES = ("png", "pdf", "svg")
