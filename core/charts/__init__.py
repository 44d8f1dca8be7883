"""Chart builders: frames in, a `Figure` out.

They write Vega-Lite directly. Importing and validating through Altair would add most of a second
to the first page, so Altair comes in only where a figure is exported or tested.
"""
