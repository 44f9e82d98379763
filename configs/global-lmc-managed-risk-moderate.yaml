extends: [managed-risk/usd, managed-risk/moderate]
name: S&P Global LargeMidCap Managed Risk - Moderate
equity: global-lmc-tr
