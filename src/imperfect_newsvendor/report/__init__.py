"""Tables, figures and computed prose, in one style."""
