-- Every read of the history that names a section's end names its start too.
DROP INDEX elements_by_end;
