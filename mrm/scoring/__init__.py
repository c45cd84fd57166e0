"""The one door through which every model is loaded and called."""
