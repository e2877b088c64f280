"""`[search] knots`: from the best constant policy to the best path of each instrument."""
