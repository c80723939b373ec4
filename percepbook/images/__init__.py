"""Picture files, sample pictures and distortions."""
