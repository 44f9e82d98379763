extends: [managed-risk/usd, managed-risk/conservative]
name: S&P Global LargeMidCap Managed Risk - Conservative
equity: global-lmc-tr
