"""One shortest sequence of inversions and indels, found with the distance as the guide."""
