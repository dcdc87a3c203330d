"""The Bayesian spawner-recruit model. `model` and `sampling` import JAX, so only `fits` loads them, when it must."""
