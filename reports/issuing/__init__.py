"""Reports: freezing them, printing them, and owners' decisions on them."""
