"""The facilitator's review of the answers: odd ones, queries, schools of thought and pools.

Its pages and charts show each expert's answers by name, so none of them is for an expert's eyes.
"""
