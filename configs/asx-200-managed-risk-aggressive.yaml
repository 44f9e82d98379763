extends: [managed-risk/aud, managed-risk/aggressive]
name: S&P/ASX 200 Managed Risk - Aggressive
equity: {of: asx-200-tr, currency: AUD, calendar: XASX}
