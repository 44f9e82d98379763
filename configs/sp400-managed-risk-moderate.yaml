extends: [managed-risk/usd, managed-risk/moderate]
name: S&P 400 Managed Risk - Moderate
equity: sp400-tr
