import re

import numpy as np

from forecast_core.engine import pipeline
from forecast_core.settings import Settings
from tests.support import ROOT


def test_the_example_model_predicts_the_forecast_year(simulated):
    example = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/adding-a-model.md").read_text(), re.DOTALL)[1], example)
    inputs = pipeline.forecast(simulated, Settings(method="mean")).inputs
    (model,) = example["MODELS"]
    assert np.nansum(model.predict(inputs, Settings()).usable[..., -1]) > 0
