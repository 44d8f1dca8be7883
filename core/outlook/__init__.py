"""Likely deaths in the weeks that are not reported yet."""
