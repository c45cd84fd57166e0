"""A simulated bank whose true risk is known. No row describes a real person or loan."""
