extends: [managed-risk/usd, managed-risk/moderate-conservative]
name: S&P 600 Managed Risk - Moderate Conservative
equity: {of: sp600-tr, calendar: XNYS}
