"""What `make bench` measures.

Speed, beside a peer where there is one, and verdicts on vehicles whose risk is known.
"""
