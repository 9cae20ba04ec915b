"""What every subject needs and none owns."""

from .checks import Floats, Integers, Mask, Seed
from .messages import Message
from .quadrature import Rule, Uniforms

__all__ = ["Floats", "Integers", "Mask", "Message", "Rule", "Seed", "Uniforms"]
