library(testthat)
library(curvesweep)

test_check("curvesweep")
