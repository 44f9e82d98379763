extends: [managed-risk/usd, managed-risk/moderate]
name: S&P 600 Managed Risk - Moderate
equity: sp600-tr
