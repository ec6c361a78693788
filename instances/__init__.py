"""What is solved: exact numbers, sets, operators, problem files and generated problems."""
