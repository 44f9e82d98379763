extends: [managed-risk/usd, managed-risk/no-bonds]
name: S&P 600 Managed Risk
equity: {of: sp600-tr, calendar: XNYS}
