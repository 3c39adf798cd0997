"""The filters and tags that templates use."""
