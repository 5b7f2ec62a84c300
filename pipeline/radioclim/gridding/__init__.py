"""Station values to fields on a grid."""
