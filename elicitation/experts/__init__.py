"""The panel: experts, their links, their progress, and the rounds in which they answer."""
