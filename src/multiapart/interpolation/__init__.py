"""Rational functions from their values modulo primes, with as few values as possible."""
