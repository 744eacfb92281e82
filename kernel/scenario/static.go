package scenario

// staticModel places nodes uniformly, and never moves them.
type staticModel struct{}

func (staticModel) describe() movementModel { return movementModel{draw: (*walker).standAnywhere} }
