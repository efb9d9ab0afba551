"""Programs for other systems: FORM, Singular, and numerical code."""
