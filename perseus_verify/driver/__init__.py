"""What every certified run shares: the interface of a method, the loop, and certified parts."""
