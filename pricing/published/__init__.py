"""What published data shows: series, their events, and uplift by unit."""
