"""Radio-propagation physics as pure functions on arrays."""
