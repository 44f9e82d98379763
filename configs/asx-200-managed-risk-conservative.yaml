extends: [managed-risk/aud, managed-risk/conservative]
name: S&P/ASX 200 Managed Risk - Conservative
equity: {of: asx-200-tr, currency: AUD, calendar: XASX}
