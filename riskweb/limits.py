"""Sizes above which Riskweb refuses at once, so that no input can exhaust a laptop."""

MEGABYTE = 1_000_000

UPLOAD_BYTES = 20 * MEGABYTE
UNZIPPED_BYTES = 200 * MEGABYTE
TABLE_ROWS = 500_000
TABLE_COLUMNS = 200
TABLE_CELLS = 10_000_000
# Each takes a few hundred bytes while the workbook is open.
WORKBOOK_CELLS = 2_000_000
ZIP_FILES = 2_000
SETTINGS_BYTES = 2 * MEGABYTE
FAULTS = 5_000
EXPERTS = 200
ENVIRONMENTS = 50
# In a network's tables, and in the tables that exact inference would build from them.
NETWORK_CELLS = 5_000_000
NETWORK_NODES = 2_000
TREE_EVENTS = 5_000
TREE_LEVELS = 200
# Of the decision diagram that gives a tree's exact probability.
DIAGRAM_NODES = 1_000_000
CHAIN_STATES = 100
XML_ELEMENTS = 200_000
DRAWS = 100_000
COUNT = 1_000_000
# What is said about one upload on its preview, and the length of one field's name and value.
CHOICES = 50_000
CHOICE_LENGTH = 1_000
ID_LENGTH = 100
NAME_LENGTH = 200
# Excel holds 32,767 characters in a cell.
TEXT_LENGTH = 20_000
