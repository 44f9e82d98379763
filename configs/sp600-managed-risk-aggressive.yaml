extends: [managed-risk/usd, managed-risk/aggressive]
name: S&P 600 Managed Risk - Aggressive
equity: {of: sp600-tr, calendar: XNYS}
