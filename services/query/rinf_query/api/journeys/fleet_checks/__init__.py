"""Fleet checks over HTTP: from sheets, to a workbook, and watched."""
