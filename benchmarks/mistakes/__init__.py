"""Bad set-ups that ordinary mistakes produce, each beside the same set-up without the mistake."""
