module manetsweep

go 1.26.0
