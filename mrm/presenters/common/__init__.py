"""Phrases and exhibits that the presenters of several groups use. No group imports another."""
