"""From each fault's probability of loss to the chance of losing the vehicle in a campaign."""
