"""`solve`: Perseus on a bounded part of the set, then Newton's method, then a certificate."""
