"""Many data files, judged by one methodology."""
