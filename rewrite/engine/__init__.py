"""Terms, rules as matchpy patterns, and the driver. What terms stand for, a `Theory` tells it."""
