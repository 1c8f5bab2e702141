"""Sites, the people who work at them, and what each may do."""
