"""Many runs, their tables and plots."""
