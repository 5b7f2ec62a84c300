"""Short citations of the papers. docs/models.md has them in full."""

HUMIDITY = "Tamošiūnaitė et al. (2011)"
RAIN = "Tamošiūnaitė et al. (2010)"
CLOUDS = "Tamošiūnaitė et al. (2008)"
FISER = "Fišer"
TN101 = "NBS Technical Note 101"
