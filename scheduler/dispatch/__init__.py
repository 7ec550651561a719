"""With the commitment fixed: the cheapest outputs, and their shadow prices."""
