"""`verify`: the check of a saved result, which trusts neither the reduction nor the rules."""
