"""Compiled code. docs/engines.md explains the method."""
