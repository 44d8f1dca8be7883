"""The parts of `update --dataset temperature`."""
