extends: [managed-risk/usd, managed-risk/moderate-conservative]
name: S&P EPAC Ex. Korea LargeMidCap Managed Risk - Moderate Conservative
equity: epac-ex-korea-lmc-tr
