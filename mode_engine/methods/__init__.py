"""Private. One file a method. Each proposes subproblems to a Run and sees only minimisation."""
