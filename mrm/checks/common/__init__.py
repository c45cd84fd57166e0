"""What several groups of checks build on. No group imports another."""
