"""Scenarios: reading, checking and writing what the user asks for."""
