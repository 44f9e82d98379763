extends: [managed-risk/aud, managed-risk/conservative]
name: S&P Global Ex. Australia LargeMidCap Managed Risk - Conservative
equity: {of: global-ex-australia-lmc-tr, currency: AUD}
