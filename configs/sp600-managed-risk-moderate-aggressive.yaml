extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P 600 Managed Risk - Moderate Aggressive
equity: {of: sp600-tr, calendar: XNYS}
