"""Publications that several groups of checks cite."""

WP14 = "BCBS Working Paper 14 (2005)"
ECB = "ECB, Instructions for reporting the validation results of internal models (2019)"
