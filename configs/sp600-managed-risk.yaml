extends: [managed-risk/usd, managed-risk/no-bonds]
name: S&P 600 Managed Risk
equity: sp600-tr
