"""A loopback server that answers as Eurostat and INE are known to: formats, limits and errors."""

from .server import Answer, StandIn

__all__ = ["Answer", "StandIn"]
