extends: frontier/market-cap
kind: composite
