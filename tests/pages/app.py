"""Running pages without a browser."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

ROOT = Path(__file__).resolve().parents[2]


def open_page(name, **view):
    """Run a page with this view in its URL, and fail on any exception."""
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=90)
    if name != "overview":
        app.switch_page(f"pages/{name}.py")
    app.query_params.update(view)
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception, (
        app.exception[0].value + "\n" + "\n".join(app.exception[0].stack_trace)
    )
    return app


def control(app, label):
    """The widget with this label."""
    kinds = (
        "selectbox",
        "multiselect",
        "slider",
        "toggle",
        "button_group",
        "number_input",
        "button",
    )
    return next(widget for kind in kinds for widget in app.get(kind) if widget.label == label)


def words(app):
    """All the prose on the page, without Markdown's escapes."""
    kinds = (
        "title",
        "header",
        "subheader",
        "markdown",
        "caption",
        "info",
        "warning",
        "error",
        "success",
    )
    return "\n".join(item.value for kind in kinds for item in app.get(kind)).replace("\\", "")


def charts(app):
    return app.get("vega_lite_chart")
