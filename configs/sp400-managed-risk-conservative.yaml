extends: [managed-risk/usd, managed-risk/conservative]
name: S&P 400 Managed Risk - Conservative
equity: sp400-tr
