"""The facilitator's review of the answers: odd ones, queries, schools of thought and pools."""
