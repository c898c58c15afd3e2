"""The summary, the page, the console's lines and a sweep's table, assembled from the parts."""
