extends: [managed-risk/usd, managed-risk/conservative]
name: S&P EPAC Ex. Korea LargeMidCap Managed Risk - Conservative
equity: epac-ex-korea-lmc-tr
