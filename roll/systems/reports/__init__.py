"""Findings and models for people and for CI."""
