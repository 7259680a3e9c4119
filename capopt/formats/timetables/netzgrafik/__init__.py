"""Netzgrafik-Editor files."""
