"""Plugins, configuration and the one learning loop."""
