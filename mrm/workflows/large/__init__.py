"""Audits of data too large for memory. Each table is read three times: to survey, to draw and to count."""
