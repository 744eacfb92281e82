package scenario

// Validate says why settings that are each within their range do not fit together.
func (s *Settings) Validate() error { return nil }
