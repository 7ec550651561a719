"""Files as they are published, read into series, schedules, stacks and days."""
