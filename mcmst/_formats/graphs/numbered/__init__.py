"""The formats of benchmarks and network studies, in which a header gives the counts and the vertices are numbers."""
