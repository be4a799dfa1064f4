"""The map: vector tiles of the network, coloured by a theme or a parameter, and their legend."""
