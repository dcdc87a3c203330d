"""The yardstick for the dashboard's speed: a bare Streamlit page with two charts and a table."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

choice = st.sidebar.segmented_control("Window", ["All", "Recent", "Mixed"], default="Mixed", required=True)
random = np.random.default_rng(len(choice) + ord(choice[0]))
st.html(f'<h1 class="rc-headline">{choice}</h1>')
for trace in (go.Bar, go.Scatter):
    figure = go.Figure(trace(x=np.arange(1986, 2026), y=random.random(40)), {"title": {"text": f"{choice} window"}})
    st.plotly_chart(figure, key=trace.__name__)
st.dataframe(pd.DataFrame(random.random((12, 8))))
