"""The commands that are about a job: init, a run over MPI, and a known crack."""
