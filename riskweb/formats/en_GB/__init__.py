"""The formats for British English, Riskweb's one language."""
