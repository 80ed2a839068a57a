"""The field K: one interface, and a folder for each kind of field."""
