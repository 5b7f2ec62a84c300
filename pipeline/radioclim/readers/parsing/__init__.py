"""Text to dates, numbers and UTC."""
