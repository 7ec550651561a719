"""The design system: components, charts, number formats and exports that every page uses."""
