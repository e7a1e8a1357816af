"""The built-in teachers, and the cache that stands before every teacher."""
