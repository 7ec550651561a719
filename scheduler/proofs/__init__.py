"""What holds over every commitment: the least violation, and binding points."""
