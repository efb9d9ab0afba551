"""Expressions, denominators, orders, normal forms and their checks. Nothing here knows of files."""
