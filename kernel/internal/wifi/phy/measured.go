package phy

import "manetsweep/portable"

// A measurement gives the chances that 32 and 1458 bytes get through, from some SINR on, in steps of
// 0.5 dB. They are 0 before the first step, and 1 after the last.
type measurement struct {
	fromDB      float64
	short, long []float64
}

// measured holds OFDM's curves by kb/s. They are the link simulations of Patidar et al.,
// "Link-to-System Mapping for ns-3 Wi-Fi OFDM Error Models", WNS3 2017, as ns-3.37's
// error model returns them.
var measured = map[int]measurement{
	6000: {
		-3.5,
		[]float64{0, 0.005, 0.0592, 0.1741, 0.4105, 0.6917, 0.8746, 0.9656, 0.9915, 0.9985, 0.99976, 0.99991, 1},
		[]float64{0, 0, 0, 0, 0, 0, 0.006, 0.1815, 0.7092, 0.9337, 0.9888, 0.9985, 0.99985, 0.99999, 1},
	},
	12000: {
		-0.5,
		[]float64{0, 0.0079, 0.0329, 0.1651, 0.4126, 0.6831, 0.8818, 0.9636, 0.9915, 0.9984, 0.99974, 0.99997, 1},
		[]float64{0, 0, 0, 0, 0, 0, 0.003, 0.2056, 0.6992, 0.9272, 0.988, 0.9985, 0.99977, 1},
	},
	18000: {
		2,
		[]float64{0, 0.006, 0.0412, 0.1488, 0.401, 0.6875, 0.8829, 0.9661, 0.9922, 0.9984, 0.99972, 0.99992, 1},
		[]float64{0, 0, 0, 0, 0, 0, 0.002, 0.2422, 0.699, 0.9324, 0.9878, 0.9977, 0.99965, 0.99996, 1},
	},
	24000: {
		4,
		[]float64{0, 0.001, 0.002, 0.031, 0.1157, 0.2591, 0.5349, 0.7429, 0.892, 0.9619, 0.9881, 0.9968, 0.99924, 0.99983, 0.99997, 1},
		[]float64{0, 0, 0, 0, 0, 0, 0, 0, 0.006, 0.1595, 0.5659, 0.8581, 0.9626, 0.9914, 0.9981, 0.99964, 0.99995, 1},
	},
	36000: {
		8,
		[]float64{0, 0.001, 0.0521, 0.2011, 0.4077, 0.663, 0.8428, 0.9458, 0.9842, 0.996, 0.9989, 0.99973, 0.99991, 1},
		[]float64{0, 0, 0, 0, 0, 0, 0, 0.0731, 0.4861, 0.8174, 0.9535, 0.989, 0.9974, 0.99959, 0.9999, 1},
	},
	48000: {
		11.5,
		[]float64{0, 0.002, 0.0347, 0.103, 0.2699, 0.4743, 0.6942, 0.8425, 0.9354, 0.9759, 0.9921, 0.9977, 0.99931, 0.99982, 0.99996, 0.99998, 1},
		[]float64{0, 0, 0, 0, 0, 0, 0, 0.001, 0.0521, 0.3375, 0.7022, 0.8942, 0.9666, 0.9909, 0.9977, 0.99936, 0.99983, 0.99998, 1},
	},
	54000: {
		13,
		[]float64{0, 0.0099, 0.0375, 0.1602, 0.3134, 0.5366, 0.748, 0.8855, 0.9539, 0.9842, 0.9951, 0.9984, 0.99961, 0.99989, 0.99998, 1},
		[]float64{0, 0, 0, 0, 0, 0, 0, 0.005, 0.1204, 0.4861, 0.7909, 0.9361, 0.9814, 0.9954, 0.9987, 0.99977, 0.99998, 1},
	},
}

// hazard returns the function from SINR to the hazard of a byte, given the chances of some bytes.
func (m measurement) hazard(chances []float64, bytes float64) func(sinr float64) float64 {
	return func(sinr float64) float64 {
		place := float64(2 * (portable.ToDB(sinr) - m.fromDB))
		i := int(place)
		switch {
		case place <= 0:
			return fatal
		case i >= len(chances)-1:
			return 0
		}
		chance := chances[i] + float64((place-float64(i))*(chances[i+1]-chances[i]))
		if chance == 0 {
			return fatal
		}
		return hazardOf(1-chance) / bytes
	}
}
