extends: [managed-risk/usd, managed-risk/moderate]
name: S&P EPAC Ex. Korea LargeMidCap Managed Risk - Moderate
equity: epac-ex-korea-lmc-tr
