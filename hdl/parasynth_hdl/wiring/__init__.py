"""What lies between the processes, described once for every output format."""
