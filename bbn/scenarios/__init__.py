"""The forms and views that edit a scenario, and confirm the premise of one that revises."""
