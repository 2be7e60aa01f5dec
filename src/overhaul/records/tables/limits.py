"""How large a table may be. Each limit is far above a plant's whole history."""

MAX_FILE_BYTES = 500 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000
"""Rows times columns of a text file."""
MAX_WORKBOOK_BYTES = 1_000 * 2**20
"""The size of a workbook once unzipped."""
MAX_SHEET_CELLS = 30_000_000
"""Rows times columns of one sheet, from its first cell to its last."""
