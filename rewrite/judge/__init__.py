"""The judge works an expression out at numbers, and rewrites nothing. It is a test, and no proof.

`meaning` defines the value of a term in a `world`. `trial` goes through many worlds to compare two terms.
"""
