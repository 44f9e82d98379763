extends: frontier/composite
name: S&P Pan Africa ex South Africa
universe: {of: pan-africa, except_countries: ZA}
