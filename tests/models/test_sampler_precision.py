import numpy as np
import pytest

from forecast_core import Settings
from forecast_core.engine import pipeline, stages
from forecast_core.models.state_space.observations import observe
from tests.state_space_truth import YEAR, simulate_stock
from tests.support import dataset_of


def test_the_sampler_traces_when_jax_is_set_to_64_bits():
    jax = pytest.importorskip("jax")
    from forecast_core.models.state_space import model, sampling

    dataset = dataset_of(simulate_stock(1).rows)
    settings = pipeline.resolve(dataset, Settings(method="state-space"))
    observations = observe(stages.model_inputs(dataset, settings, True), 0, YEAR, settings)
    before = jax.config.jax_enable_x64
    jax.config.update("jax_enable_x64", True)
    try:
        data = model.prepare(observations)
        start = sampling.starting_point(np.random.default_rng(0), sampling._layout(data)[0])
        state, _ = jax.eval_shape(sampling._advance, jax.eval_shape(sampling._start, *start, data), data, 0.85)
    finally:
        jax.config.update("jax_enable_x64", before)
    assert state.z.dtype == np.float64
