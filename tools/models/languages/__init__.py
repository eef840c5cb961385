"""The recipe of the built-in models other than English."""
