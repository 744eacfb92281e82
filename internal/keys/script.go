package keys

// UnreadScript ends the warning about the lines of an ns-2 script that are not read. It also tells a grid
// that one of its files is such a script.
const UnreadScript = "not read; whatever is set there must be set in the grid file"
