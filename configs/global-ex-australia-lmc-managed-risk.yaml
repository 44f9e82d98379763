extends: [managed-risk/aud, managed-risk/no-bonds]
name: S&P Global Ex. Australia LargeMidCap Managed Risk
equity: {of: global-ex-australia-lmc-tr, currency: AUD}
