"""Series made from series: Managed Risk, risk control, leverage, decrements and hedges."""
