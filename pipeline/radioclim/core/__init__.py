"""What every stage shares: errors, the variable table and the finished layer."""
