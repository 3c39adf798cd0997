"""The campaign planner."""
