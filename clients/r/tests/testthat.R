library(testthat)
library(netstudy)

test_check("netstudy")
