"""A number per security: volatility, liquidity, size, scores and covariance."""
