"""Tables of radio equipment: link registers and transmitters."""
