"""Packs the tablet app as a PWA."""
