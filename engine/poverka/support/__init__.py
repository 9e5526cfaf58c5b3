"""What every layer needs and no methodology sees: limits, files, spelling and the cache."""
