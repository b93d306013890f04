"""Running batches in worker processes, here or on a cluster."""
