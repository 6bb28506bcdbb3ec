"""The formats that NetworkX reads for us. They need the extra `networkx`."""
