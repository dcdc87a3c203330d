"""The one kind of error that users are meant to see."""


class InputError(ValueError):
    """Data or settings that cannot be used. The message says where and why, in plain words."""
