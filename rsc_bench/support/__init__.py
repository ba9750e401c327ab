"""What every layer needs: errors, progress, records, files, cores and memory."""
