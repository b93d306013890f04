"""What a study still has to compute, and in which batches."""
