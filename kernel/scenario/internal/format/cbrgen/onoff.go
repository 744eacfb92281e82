package cbrgen

import (
	"time"

	"manetsweep/kernel/scenario/internal/limit"
	"manetsweep/kernel/scenario/internal/lines"
	"manetsweep/kernel/scenario/internal/script"
	"manetsweep/kernel/scenario/parts"
)

// newOnOff returns an exponential on-off source with ns-2's defaults.
func newOnOff() object {
	return object{class: onOffClass, size: 210, bitRate: 64e3, onOff: parts.OnOff{
		On: time.Second / 2, Off: time.Second / 2, ExponentialOn: true, ExponentialOff: true, WholeMessages: true,
	}}
}

// setOnOff reads the settings of such a source, other than its size and rate.
func (f *connections) setOnOff(o *object, c *script.Command) (err error) {
	switch {
	case c.Is(2, "burst_time_"):
		o.onOff.On, err = period("burst time", c.Word(3))
	case c.Is(2, "idle_time_"):
		o.onOff.Off, err = period("idle time", c.Word(3))
	case c.Is(2, "interval_", "random_", "maxpkts_"):
		f.ignored.Add(c.Line)
	default:
		err = errSetting(o, c.Word(2))
	}
	return err
}

// period reads a mean time, which may be 0. A burst time of 0 is ns-2's way to make Poisson traffic.
func period(what, text string) (time.Duration, error) {
	digits, _ := splitUnit(text)
	if value, err := lines.Number(what, digits); err == nil && value == 0 {
		return 0, nil
	}
	seconds, err := quantity(what, text, timeUnit)
	return min(limit.FromSeconds(seconds), limit.Duration), err
}
