"""What every part of the replication needs: tables, printed numbers, seeds and jobs."""
