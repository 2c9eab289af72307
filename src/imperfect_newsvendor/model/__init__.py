"""The corrected model: scenarios, distributions, expectations and the optimum."""
