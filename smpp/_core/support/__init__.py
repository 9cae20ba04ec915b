"""What every subject needs and none owns."""

from .checks import Floats, Integers, Mask, Seed
from .messages import Message

__all__ = ["Floats", "Integers", "Mask", "Message", "Seed"]
