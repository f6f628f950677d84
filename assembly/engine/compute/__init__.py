"""What the methods and the verifier both stand on: compiling, threads, bit vectors and finite fields."""
