"""Live workshops by the SHELF method: a console, a projector and each expert's phone.

`planning`, `leading` and `room` make the changes. `minutes` works out what has happened on an item
and what the room may see of it, for `screens` and for the printed `record`. The pages are in
`agenda`, `console` and `phone`, and `pulse` tells them when to refresh.
"""
