"""The typed case: what every analysis shares of it."""
