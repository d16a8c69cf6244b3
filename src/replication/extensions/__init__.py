"""Studies of the library's additions. They are no part of the replication."""
