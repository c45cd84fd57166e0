"""Reading data, and dividing it into samples."""

import warnings

# Columns are kept apart on purpose: joining them, as pandas advises, would copy the whole table.
warnings.filterwarnings("ignore", "DataFrame is highly fragmented", module=r"mrm\.")
