"""Mortality by age: one period against another, and life expectancy against the expected."""
