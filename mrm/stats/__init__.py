"""Statistics: arrays in, numbers out. An undefined result raises `NotComputable` with its reason."""
