"""Mealy and Moore machines in the dialects of DOT that learning tools write."""
