"""The well-mixed dynamics: replicator flow and fixed points."""
