"""All that needs a metric: volumes, the Hodge star, and what is built on it."""
