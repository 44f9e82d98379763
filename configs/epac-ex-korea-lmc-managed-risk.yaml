extends: [managed-risk/usd, managed-risk/no-bonds]
name: S&P EPAC Ex. Korea LargeMidCap Managed Risk
equity: epac-ex-korea-lmc-tr
