"""Radio-climate maps from weather-station records."""
