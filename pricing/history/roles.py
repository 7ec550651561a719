"""The names that the migration `events.0002_roles` imports. Their home is `published.roles`."""

from pricing.published.roles import detail_in, role_of, run_type_in

__all__ = ["detail_in", "role_of", "run_type_in"]
