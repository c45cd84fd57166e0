"""The files that an audit was made from: recording them, finding them again, and comparing them."""
