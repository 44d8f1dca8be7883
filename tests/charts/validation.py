import altair as alt

from core.charts.export import standalone


def to_altair(figure):
    """Fails unless the figure is valid Vega-Lite."""
    return alt.Chart.from_dict(standalone(figure, 800, 480))
