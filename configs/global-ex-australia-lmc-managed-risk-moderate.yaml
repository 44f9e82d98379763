extends: [managed-risk/aud, managed-risk/moderate]
name: S&P Global Ex. Australia LargeMidCap Managed Risk - Moderate
equity: {of: global-ex-australia-lmc-tr, currency: AUD}
