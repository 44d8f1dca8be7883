"""The least that Streamlit can do: one row of buttons and one chart of ten points."""

import streamlit as st

sex = st.segmented_control("Sex", ["Both", "Men", "Women"], default="Both") or ""
x, y = ({"field": name, "type": "quantitative"} for name in "xy")
st.vega_lite_chart(
    spec={
        "data": {"values": [{"x": step, "y": step * len(sex)} for step in range(10)]},
        "mark": "line",
        "encoding": {"x": x, "y": y},
        "usermeta": {"embedOptions": {"renderer": "canvas"}},
    }
)
