"""What a batch writes, and the baseline that it reads."""
