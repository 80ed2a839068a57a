"""Terms, rules as matchpy patterns, and the driver. Nothing here knows of t-modules."""
