"""Sizes above which Riskweb refuses at once, so that no input can exhaust a laptop."""

MEGABYTE = 1_000_000

UPLOAD_BYTES = 20 * MEGABYTE
UNZIPPED_BYTES = 200 * MEGABYTE
TABLE_ROWS = 500_000
TABLE_COLUMNS = 200
FAULTS = 5_000
EXPERTS = 200
ENVIRONMENTS = 50
DRAWS = 100_000
COUNT = 1_000_000
ID_LENGTH = 100
NAME_LENGTH = 200
# Excel holds 32,767 characters in a cell.
TEXT_LENGTH = 20_000
