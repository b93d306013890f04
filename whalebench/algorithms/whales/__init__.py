"""WOA and its variants."""
