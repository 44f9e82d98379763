"""Numbers as messages and reasons spell them."""


def money(amount: float, digits: int = 1) -> str:
    """2_140_000 as '2.1m'."""
    for unit, suffix in ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(amount) >= unit:
            return f"{amount / unit:.{digits}f}{suffix}"
    return f"{amount:.{digits - 1}f}"


def money_pair(amount: float, bar: float) -> tuple[str, str]:
    """Both amounts, with enough digits to tell them apart."""
    digits = next((d for d in range(1, 7) if money(amount, d) != money(bar, d)), 1)
    return money(amount, digits), money(bar, digits)


def percent(fraction: float) -> str:
    """0.035 as '3.5%'."""
    return f"{fraction * 100:.4g}%"
