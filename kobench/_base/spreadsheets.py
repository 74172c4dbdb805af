"""Text in a CSV file, which somebody will open in a spreadsheet."""


def inert(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe marks it as text.

    Text that has such a mark already gets another, so that no two texts come out the same.
    """
    looks_like_formula = text.lstrip("'").startswith(("=", "+", "-", "@"))
    return f"'{text}" if looks_like_formula else text
