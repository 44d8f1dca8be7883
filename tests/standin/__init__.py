"""A loopback server that answers as the providers are known to: formats, limits and errors."""

from .server import Answer, StandIn

__all__ = ["Answer", "StandIn"]
