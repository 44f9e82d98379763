extends: [managed-risk/usd, managed-risk/aggressive]
name: S&P Global LargeMidCap Managed Risk - Aggressive
equity: global-lmc-tr
