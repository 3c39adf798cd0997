"""Live workshops by the SHELF method: a console, a projector and each expert's phone."""
