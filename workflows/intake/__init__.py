"""From a case as the user wrote it to a resolved one."""
