"""What a review starts from, and what it decides."""
