extends: [managed-risk/aud, managed-risk/no-bonds]
name: S&P/ASX 200 Managed Risk
equity: {of: asx-200-tr, currency: AUD, calendar: XASX}
