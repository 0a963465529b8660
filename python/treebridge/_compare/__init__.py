"""Compares parsers with each other and with gold."""
