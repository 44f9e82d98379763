extends: [managed-risk/usd, managed-risk/aggressive]
name: S&P EPAC Ex. Korea LargeMidCap Managed Risk - Aggressive
equity: epac-ex-korea-lmc-tr
