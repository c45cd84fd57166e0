"""The largest inputs that mrm takes. Each lies well above real use; docs/reading-data.md lists them."""

MOST_COLUMNS = 10_000
MOST_CELL_CHARACTERS = 100_000
MOST_LINE_BYTES = 4 * 2**20
MOST_CELLS = 2_000_000_000
MOST_SEGMENTS = 500

# A packed file may always unpack to the least of these, and otherwise to a multiple of its own size.
LEAST_UNPACKED_BYTES = 256 * 2**20
MOST_UNPACKED_BYTES = 32 * 2**30
MOST_PACKING_RATIO = 200

MOST_YAML_BYTES = 2**20
MOST_YAML_VALUES = 200_000
MOST_YAML_DEPTH = 30
