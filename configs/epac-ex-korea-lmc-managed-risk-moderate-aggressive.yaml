extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P EPAC Ex. Korea LargeMidCap Managed Risk - Moderate Aggressive
equity: epac-ex-korea-lmc-tr
