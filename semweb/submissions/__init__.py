"""What holds for every form on the site: it acts once, and it loses nothing that was typed."""
