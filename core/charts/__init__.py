"""Charts, in Altair: frames in, a `Figure` out.

Each has a function that makes its frames, and a `@template` that draws on their names.
"""
