"""Makes graphs and fronts of the records that `_formats` reads from files. The public names are those of `mcmst`."""
