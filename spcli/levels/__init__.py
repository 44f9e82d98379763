"""Index shares, corporate actions, the divisor, return types and currencies."""
