"""Events: chains of episodes whose weeks overlap, which a reader takes for one thing."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .watch import Episode


class Event(NamedTuple):
    leading: Sequence[Episode]
    """The episodes of the series with the most expected deaths, in order of time.

    They give the event its dates and its excess. There are several only where another series'
    episode bridges the gap between them.
    """
    others: Sequence[Episode]
    """Those of the other series. They may count the same deaths again, so they are only named."""


def events(episodes: Iterable[Episode]) -> list[Event]:
    """The events that these episodes make up, the latest first."""
    chains: list[list[Episode]] = []
    for episode in sorted(episodes, key=lambda episode: episode.start):
        if chains and episode.start <= max(earlier.end for earlier in chains[-1]):
            chains[-1].append(episode)
        else:
            chains.append([episode])
    return [_event(chain) for chain in reversed(chains)]


def _event(chain: Sequence[Episode]) -> Event:
    # Series are compared by the week, or a region's long episode would outweigh the country's.
    largest = max(chain, key=lambda episode: episode.row["expected"] / episode.row["weeks"])
    leading = [episode for episode in chain if _series_of(episode) == _series_of(largest)]
    return Event(leading, [episode for episode in chain if episode not in leading])


def _series_of(episode: Episode) -> tuple[str, str]:
    return episode.row["region"], episode.ages
